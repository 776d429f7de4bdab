// Writes the example's statement with the hook's options.
import type { Library } from '../../core/events.ts'
import { getProcedure } from '../../analysis/queries/identity.ts'
import { lookUpName } from '../../analysis/scopes/bindings.ts'
import { getAncestors, unwrap, type Node } from '../../analysis/syntax/ast.ts'
import type { Addition } from '../plan/add.ts'
import { findEnd, findLastBlock } from '../plan/guards.ts'
import { formatAccess, print, printOperand, type Names } from '../plan/print.ts'
import type { Read } from '../plan/reads.ts'
import { trace } from '../plan/trace.ts'
import { refuse } from '../refusal.ts'
import { printDeclarations } from './declarations.ts'
import type { Draft } from './draft.ts'
import { addRouteOption, Inputs } from './inputs.ts'
import { createNames, printOptions } from './names.ts'
import { getCode, indent, insert, startWithComments } from './ranges.ts'
import { addToLoader, formatBlock, formatStatements, hasAwait, type NewCode } from './statements.ts'

const CLIENT = 'queryClient'

const importFromLibrary = (draft: Draft, place: Node, name: string): string =>
  draft.importName(place, { specifier: '@tanstack/react-query', name })

export function printCatch(draft: Draft, place: Node, { exports, adapter }: Library): string {
  return `.catch(${adapter === 'react' && exports.includes('noop') ? importFromLibrary(draft, place, 'noop') : '() => undefined'})`
}

function printCall(
  draft: Draft,
  { example, client, scope, method }: Addition,
  read: Read,
  names: Names,
  library: Library,
): string {
  const place = scope.route.loader ?? scope.route.site
  if (example && read.procedure) {
    const proxy = print(trace(getProcedure(example.call)!.proxy, example.scope), names)
    const path = read.procedure.map((name) => formatAccess(name, false, draft.getStyle(place).quote)).join('')
    const input = read.options.kind === 'absent' ? '' : print(read.options, names)
    return `${proxy}${path}.prefetch${read.isInfinite ? 'Infinite' : ''}(${input})`
  }
  const options = printOptions(read.options, names, draft.getStyle(place).indent)
  if (example?.kind === 'helper') {
    const printPart = (node: Node): string =>
      node === example.options ? options : print(trace(node, example.scope), names)
    return `${printPart(example.call.callee)}(${example.call.arguments.map(printPart).join(', ')})`
  }
  const receiver = client ? printOperand(client, names) : CLIENT
  const usesQuery = method ? /^(query|infiniteQuery)$/.test(method) : library.hasQueryMethod
  if (!usesQuery) return `${receiver}.prefetch${read.isInfinite ? 'Infinite' : ''}Query(${options})`
  return `${receiver}.${read.isInfinite ? 'infiniteQuery' : 'query'}(${options})${printCatch(draft, place, library)}`
}

function wrapResult(result: Node, tag: string, attributes: string, step: string): string {
  const content = unwrap(result).type.startsWith('JSX') ? getCode(unwrap(result)) : `{${getCode(result)}}`
  return `(${indent(`\n<${tag}${attributes}>${indent(`\n${content}`, step)}\n</${tag}>`, step)}\n)`
}

export function writeAddition(draft: Draft, addition: Addition, library: Library): void {
  const { scope, reads, example, setup, isAwaited } = addition
  const { loader, site, component } = scope.route
  const [place, position] = [
    loader ? findLastBlock(loader.body!) : site,
    (loader && findEnd(draft.tree, loader)?.start) ?? Infinity,
  ]
  const inputs = new Inputs(draft, scope, place, position)
  const [names, style] = [createNames(draft, reads[0]!.scope, inputs), draft.getStyle(place)]
  const makesClient = setup && (!example || example.kind === 'method')
  if (makesClient && lookUpName(CLIENT, place)) refuse(`the route has a \`${CLIENT}\` that it is not seen to dehydrate`)
  const printClient = (): string =>
    setup?.client ? print(setup.client, names) : `new ${importFromLibrary(draft, place, 'QueryClient')}()`
  const printState = (): string => `${importFromLibrary(draft, place, 'dehydrate')}(${CLIENT})`
  const added: NewCode = {
    setup: makesClient ? [`const ${CLIENT} = ${printClient()}${style.semicolon}`] : [],
    calls: reads.map((read) => ({
      code: printCall(draft, addition, read, names, library),
      tests: [...new Set(read.tests.map((test) => print(test, names)))],
    })),
    prefix: isAwaited ? 'await ' : example?.neverWaits ? '' : 'void ',
  }
  if (loader && setup && library.major < 5) refuse('before version 5, a Server Component needs a boundary of your own')
  const tag =
    loader &&
    setup &&
    (setup.wrapper ? print(setup.wrapper, names) : importFromLibrary(draft, place, 'HydrationBoundary'))
  added.setup.unshift(...printDeclarations(draft, scope, names).map((code) => code + style.semicolon))
  inputs.finish()
  if (loader)
    return addToLoader(
      draft,
      loader,
      added,
      tag
        ? (result) => wrapResult(result, tag, setup.wrapper ? '' : ` state={${printState()}}`, style.indent)
        : undefined,
    )
  const statements = formatStatements(added, style)
  const head = statements.some(hasAwait) ? 'async ' : ''
  if (!setup)
    return addRouteOption(
      draft,
      site,
      `loader: ${head}(${inputs.printParameter()}) => ${formatBlock(statements, style)}`,
    )
  const result = `return ${setup.stateKey ? `{ ${setup.stateKey}: ${printState()} }` : printState()}${style.semicolon}`
  const page = [component!, ...getAncestors(component!)].at(-2)!
  draft.change(
    site,
    insert(
      startWithComments(page),
      `export ${head}function loader(${inputs.printParameter()}) ${formatBlock([...statements, result], style)}\n\n`,
    ),
  )
}
