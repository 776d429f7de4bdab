import { isTestClient } from '../../core/facts/load.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { findCallAt, isNewClient } from '../../analysis/queries/calls.ts'
import { isConstant } from '../../analysis/queries/identity.ts'
import { resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getDescendants, getName, getProperty, type Node } from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import type { Draft } from '../write/draft.ts'
import { indent, indentationOf, replacing, stacked } from '../write/layout.ts'
import type { Case, Mender } from './mender.ts'
import { placeOf } from './wording.ts'

const PATH = ['defaultOptions', 'queries']

function nested(path: string[]): string {
  return path.reduceRight((inner, key) => `${key}: { ${inner} }`, 'staleTime: 60_000')
}

function setDefault(draft: Draft, given: Node, path: string[]): void {
  const object = resolveDefinition(draft.tree, given)
  if (object.type !== 'ObjectExpression' || object.properties.some((entry) => getName(entry) === undefined))
    refuse("the client's options are put together elsewhere")
  const next = getProperty(object, path[0] ?? 'staleTime')
  if (next && path.length === 0) refuse('the client has a `staleTime`, which this hook overrides or does not get')
  if (next) setDefault(draft, next.value, path.slice(1))
  else draft.addProperty(object, object.properties.length, nested(path))
}

function findClient({ finding, judgement: { load, subjects }, tree }: Case): Node | undefined {
  const fetch = subjects.get(finding)?.browser.fetches[0]
  const [location] = load.locate(fetch && load.clients.browser.get(fetch.client)?.site)
  const seen = location && findCallAt(tree, location)
  if (isNewClient(tree, seen)) return seen
  const [only, ...others] = tree
    .mentioning('new QueryClient')
    .flatMap(({ program }) => getDescendants(program).filter((node) => isNewClient(tree, node)))
  return others.length === 0 ? only : undefined
}

/** A constant such as `initialData: []` is a stand-in. With a default `staleTime` it would count as fresh, and stay. */
function standIn(tree: SourceTree): Node | undefined {
  return tree
    .mentioning('initialData')
    .flatMap(({ program }) => getDescendants(program))
    .find((node) => {
      const value = node.type === 'ObjectExpression' && getProperty(node, 'initialData')?.value
      return value && isConstant(value) && !getProperty(node, 'staleTime') && !getProperty(node, 'initialDataUpdatedAt')
    })
}

export const setStaleTime: Mender = (subject) => {
  const client = findClient(subject)
  const fetch = subject.queries[0]?.browser.fetches[0]
  if (client?.type !== 'NewExpression' || (fetch && isTestClient(fetch, subject.judgement.load))) return undefined
  const placeholder = standIn(subject.tree)
  if (placeholder) {
    return {
      advice: [subject.finding.fix, 'A stand-in for data belongs in `placeholderData`.'],
      write: () =>
        refuse(
          `a default would keep the constant \`initialData\` of ${placeOf(subject.tree, placeholder)} on the page`,
        ),
    }
  }
  const write = (draft: Draft): void => {
    if (draft.library.major < 3) refuse('the installed version has no client')
    draft.doubt('With a default `staleTime`, every query of this client may show data that is a minute old.')
    if (client.arguments[0]) return setDefault(draft, client.arguments[0], PATH)
    const code = stacked('({', [nested(PATH)], '})', draft.styleOf(getFile(client)))
    draft.splice(
      getFile(client),
      replacing({ start: client.callee.end, end: client.end }, indent(code, indentationOf(client))),
    )
  }
  return {
    place: client,
    advice: [
      `In ${placeOf(subject.tree, client)}, give the client a default: \`${nested(PATH)}\`. To refetch on purpose, give the hook \`staleTime: 0\`.`,
    ],
    write: (draft) => draft.once(client, () => write(draft)),
  }
}
