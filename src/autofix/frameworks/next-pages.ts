// The Pages Router. `getServerSideProps` or `getStaticProps` is the loader, and `_app` hydrates one of its props.
import { join } from 'node:path'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { findModule, getRouteLocation } from '../../analysis/routes/next-project.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { findExport, getExternalName } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getDescendants,
  getName,
  getOwnNodes,
  getProperty,
  getReturnValues,
  unwrap,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { clausesAround, stopsIn } from '../trace/clauses.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { clausesToShow } from '../trace/gates.ts'
import { holesIn } from '../trace/holes.ts'
import type { Read } from '../trace/reads.ts'
import { member, trace } from '../trace/trace.ts'
import { ARGUMENTS, blocked, FALSE, input, record, TRUE, type Frame, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { addToList } from '../write/lists.ts'
import type { Step } from '../write/loader-edit.ts'
import { quote } from '../write/quote.ts'
import {
  attributeValues,
  declaringClient,
  isDehydration,
  isHydrator,
  lastResultOf,
  NEW_CLIENT,
  newClientIn,
} from './next-boundary.ts'
import { paramsIn, patternOf, type Param } from './next-paths.ts'
import { doubtStatic, listValues, weighForNext } from './next-risks.ts'
import { clientInLoader, NO_CLIENT, type Role, type Route } from './route.ts'

const LOADERS = ['getServerSideProps', 'getStaticProps']
const NOTHING = /$^/

/** The prop of a page that `_app` hydrates, as in `state={pageProps.dehydratedState}`. */
function stateKeyIn(tree: SourceTree, app: Fn | undefined): string {
  const [state] = getReachableCode(tree, app ? [app] : []).flatMap((node) =>
    node.type === 'JSXOpeningElement' && isHydrator(tree, node) ? attributeValues(node) : [],
  )
  const path = state && unwrap(state)
  const key = path?.type === 'MemberExpression' && getName(path.object) === 'pageProps' ? getName(path) : undefined
  return key ?? refuse('the page sends no state, and `_app` is not seen to hydrate one from `pageProps`')
}

function addingState(key: string, state: string): Step {
  return (loader, style) => {
    const props = getProperty(lastResultOf(loader), 'props')?.value
    if (props?.type !== 'ObjectExpression' || getProperty(props, key)) refuse("the page's props are not written out")
    return addToList(props, [[props.properties.length, `${key}: ${state}`]], style)
  }
}

/** `_app` may keep the page from some visitors, long after its loader has run. */
function checkApp(draft: Draft, app: Fn | undefined, frame: Frame): void {
  const [pages, isPage] = [
    app ? getDescendants(app) : [],
    (name: Node): boolean =>
      getBinding(name)?.id.parent?.type === 'Property' && getName(getBinding(name)!.id.parent) === 'Component',
  ]
  const elements = pages.filter((node) => node.type === 'JSXOpeningElement' && isPage(node.name))
  const [gate] = elements.flatMap((element) =>
    [
      ...stopsIn(app!, frame, element),
      ...clausesAround(element, frame),
      ...clausesToShow(element.parent!, frame),
    ].filter(({ values }) => values.length > 0),
  )
  if (gate || elements.length === 0)
    draft.doubt(
      `\`_app\` may not render this page${gate ? ` (see ${quote(gate.source)})` : ''}, and the prefetch would run all the same.`,
    )
}

/** A value of the query string that goes into the options as it is, and so is `undefined` for a URL that lacks it. */
function bareSearchParam(tree: SourceTree, read: Read, params: Param[]): Node | undefined {
  const isSearchParam = (value: Value): boolean =>
    value.kind === 'member' &&
    fingerprint(tree, value.object) === fingerprint(tree, input('query')) &&
    !params.some(({ name, type }) => name === value.name && !type.includes('undefined'))
  const tested = read.clauses.flatMap(({ values }) => values).map((value) => fingerprint(tree, value))
  const isBare = ({ parent }: Node): boolean =>
    parent?.type === 'CallExpression'
      ? !['Number', 'String', 'Boolean'].includes(getExternalName(tree, parent.callee) ?? '')
      : !['LogicalExpression', 'TemplateLiteral', 'BinaryExpression', 'UnaryExpression'].includes(parent!.type)
  return listValues({ ...read, clauses: [] })
    .flatMap((part) => (part.kind === 'code' ? holesIn(part.node, part.frame) : []))
    .find(({ node, value }) => isSearchParam(value) && isBare(node) && !tested.includes(fingerprint(tree, value)))?.node
}

/** `_app` stands around every page, and has no loader. Whether it shows its page is for `checkApp` to say. */
const shellRoute = memoizePerTree((tree, file: SourceFile): Route | undefined => {
  const place = getRouteLocation(tree, file)
  if (place?.router !== 'pages' || place.name !== '_app' || place.folders.length > 0) return undefined
  return {
    site: file.program,
    side: 'server',
    isLayout: true,
    action: "have each page's `getServerSideProps` or `getStaticProps` prefetch",
    parts: { loaders: [] },
    parents: () => [],
    given: () => [],
    props: () => blocked("is one of `_app`'s props"),
    hookValue: () => undefined,
    typeOf: () => undefined,
    adapt: () => undefined,
    client: () => NO_CLIENT,
    newLoader: () => refuse('`_app` renders the hook on every page, and has no loader of its own'),
  }
})

const fileRoute = memoizePerTree((tree, file: SourceFile): Route | undefined => {
  const place = getRouteLocation(tree, file)
  const component = findExport(tree, file, 'default')
  if (place?.router !== 'pages' || place.name.startsWith('_') || place.folders[0] === 'api' || !component)
    return undefined
  const segments = place.name === 'index' ? place.folders : [...place.folders, place.name]
  const params = paramsIn(segments)
  const name = LOADERS.find((each) => findExport(tree, file, each))
  const written = name ? findExport(tree, file, name) : undefined
  const loader = resolveFunction(tree, written)
  const isStatic = name === 'getStaticProps'
  const appFile = findModule(tree, join(place.base, '_app'))
  const app = resolveFunction(tree, findExport(tree, appFile, 'default'))
  const sendsState =
    loader !== undefined && getReachableCode(tree, [loader]).some((node) => getName(node) === 'dehydrate')
  const dehydrates = loader?.body && getOwnNodes(loader.body).some((node) => isDehydration(tree, node))

  // A static page renders with the params of its path, and learns of its query string only in the browser.
  const ownParams = params.map(({ name: key }) => [key, (): Value => member(input('params'), key, true)])
  const query = isStatic
    ? record(Object.fromEntries(ownParams), blocked('is not given to `getStaticProps`'))
    : input('query')
  const router = record(
    {
      query: () => query,
      locale: () => input('locale'),
      isFallback: () => FALSE,
      isReady: () => (isStatic ? blocked('is false until a static page has hydrated') : TRUE),
    },
    blocked("is a part of the browser's router"),
  )

  return {
    site: file.program,
    loader,
    side: 'server',
    pattern: patternOf(segments),
    isLayout: false,
    action: name ? `have \`${name}\` prefetch` : 'give the page a `getServerSideProps` that prefetches',
    parts: { loaders: written ? [written] : [], component },
    parents: () => [appFile && shellRoute(tree, appFile)].filter((shell) => shell !== undefined),
    given: () => [[loader, () => ARGUMENTS]],
    props(frame) {
      const [props, ...others] = (loader ? getReturnValues(loader) : []).flatMap(
        (result) => getProperty(result, 'props') ?? [],
      )
      return props && others.length === 0
        ? trace(props.value, frame)
        : blocked('is a prop that the page is not given in one place')
    },
    hookValue: (_, hook) => (hook === 'useRouter' ? router : undefined),
    typeOf(value) {
      const owner = value.kind === 'member' && fingerprint(tree, value.object)
      return ['query', 'params'].some((key) => owner === fingerprint(tree, input(key)))
        ? 'string | string[] | undefined'
        : undefined
    },
    adapt: () => undefined,
    client: (frame) => (!sendsState ? NEW_CLIENT : dehydrates ? clientInLoader(frame)! : NO_CLIENT),
    argumentsType: (draft) =>
      draft.importName(
        file,
        { specifier: 'next', name: isStatic ? 'GetStaticPropsContext' : 'GetServerSidePropsContext' },
        { isType: true },
      ),
    newLoader(draft) {
      if (written || file.text.includes('getInitialProps')) refuse("the page's props are made by other code")
      doubtStatic(draft, '`getServerSideProps`')
      const { indent, semicolon } = draft.styleOf(file)
      return {
        code: `function getServerSideProps() {\n${indent}return { props: {} }${semicolon}\n}`,
        indentation: '',
        insert: (code) => draft.addStatement(component, `export ${code}`),
      }
    },
    admit(read, draft, edit, queries) {
      if (!sendsState) {
        draft.once(`state ${file.path}`, () => {
          const { declaration, state } = newClientIn(draft, file, (loader && lastResultOf(loader)) ?? file.program)
          const last = [addingState(stateKeyIn(tree, app), state), declaringClient(declaration)]
          draft.finally(() => edit.steps.push(...last))
        })
      }
      if (appFile) checkApp(draft, app, read.frame)
      const bare = bareSearchParam(tree, read, params)
      if (bare) draft.doubt(`${quote(bare)} is \`undefined\` for some URLs, and Next.js refuses props that hold that.`)
      weighForNext(draft, queries, isStatic, NOTHING)
    },
  }
})

export function pagesRouteOf(tree: SourceTree, fn: Fn, role: Role): Route | undefined {
  const file = getFile(fn)
  const route = fileRoute(tree, file) ?? shellRoute(tree, file)
  const own = role === 'loader' ? route?.loader : route && resolveFunction(tree, findExport(tree, file, 'default'))
  return own === fn ? route : undefined
}
