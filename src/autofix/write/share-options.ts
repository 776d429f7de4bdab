// Turns options that are written inside a component into one function, for the hook and the loader to call.
import { getBinding, getFreeNames, getTopLevelBindings, lookUpName } from '../../analysis/scopes/bindings.ts'
import { getImport } from '../../analysis/scopes/definitions.ts'
import {
  getAncestors,
  getCallByArgument,
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getName,
  getPropertyPath,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { holesIn } from '../trace/holes.ts'
import { isFetchOption, isOptionsHelper } from '../trace/options.ts'
import { trace } from '../trace/trace.ts'
import { typeOf, withoutNullish } from '../trace/types.ts'
import type { Frame } from '../trace/value.ts'
import type { Draft } from './draft.ts'
import { specifierFor } from './imports.ts'
import {
  applySplices,
  codeOf,
  dedent,
  endWithComment,
  fits,
  indent,
  indentationOf,
  replacing,
  startWithComments,
} from './layout.ts'
import { holdsComponents, homeFor, nameIn, renamesFor } from './modules.ts'
import { dataName } from './names.ts'
import type { Printer } from './printer.ts'

type Options = NodeOfType<'ObjectExpression'>

/** The package from which this file, or else the app, takes its hooks. */
export function getAdapter(draft: Draft, file: SourceFile): string {
  const specifiers = getTopLevelBindings(file).map((binding) => getImport(binding)?.specifier)
  return (
    specifiers.find((name) => name?.startsWith('@tanstack/') && name.endsWith('-query') && !name.includes('ssr')) ??
    `@tanstack/${draft.library.adapter}-query`
  )
}

function fetchProperties(object: Options): Node[] {
  return object.properties.filter((entry) => entry.type === 'Property' && isFetchOption({ name: getName(entry) }))
}

/** The component's values that the options use, by their text. A path such as `props.id` is taken whole. */
function inputsOf(properties: Node[]): Map<string, Node[]> {
  const uses = properties
    .flatMap((property) => getFreeNames(property).map((name) => ({ name, path: getPropertyPath(name, property) })))
    .filter(({ name }) => (getBinding(name)?.scope.type ?? 'Program') !== 'Program')
  const inputs = new Map<string, Node[]>()
  for (const { name, path } of uses) {
    const use = uses.some((other) => other.path === other.name && other.name.name === name.name) ? name : path
    inputs.set(getText(use), [...(inputs.get(getText(use)) ?? []), use])
  }
  return inputs
}

/** Whether the code above has ruled out that it is missing. */
function isChecked(use: Node): boolean {
  return getDescendants(getEnclosingFunction(getAncestors(use).find(({ type }) => type === 'ObjectExpression')!)!).some(
    (node) => {
      const check =
        node.type === 'IfStatement'
          ? node.test
          : /^(invariant|assert)/.test(getCalleeName(node) ?? '')
            ? node
            : undefined
      return (
        check &&
        node.end <= use.start &&
        getDescendants(check).some((part) => part.type === use.type && getText(part) === getText(use))
      )
    },
  )
}

/** A property as a line of an object, with its comments. */
function getRunningLine(property: Node, code: string, comma: string): string {
  const { text } = getFile(property)
  const after = text.slice(property.end, endWithComment(property)).trimStart()
  const comment = (after.startsWith(',') ? after.slice(1) : after).trim()
  return (
    dedent(text.slice(startWithComments(property), property.start), indentationOf(property)) +
    code +
    comma +
    (comment && ` ${comment}`)
  )
}

interface Shared {
  name: string
  home: SourceFile
  exported(): void
  /** A router may run its loaders as soon as it is made, so the function must be declared by then. */
  declaredAbove(route: Node): void
}

function extract(draft: Draft, object: Options, frame: Frame, isInfinite: boolean, loaderFile: SourceFile): Shared {
  const file = getFile(object)
  const style = draft.styleOf(file)
  const helper = isInfinite ? 'infiniteQueryOptions' : 'queryOptions'
  if (!draft.library.exports.includes(helper))
    refuse(`the options are written inline, and the installed version has no \`${helper}\``)
  const moved = fetchProperties(object)
  const kept = object.properties.filter((entry) => !moved.includes(entry))
  const inputs = inputsOf(moved)
  const home = file !== loaderFile && holdsComponents(draft.tree, file) ? homeFor(draft, file, moved) : file
  const typeAtHome = (type: string): string =>
    type.replaceAll(/(?<![.'"\w$-])[\w$]+(?!['"\w$-]|\??:)/g, (word) => {
      const binding = lookUpName(word, file.program)
      return binding ? nameIn(draft, home, binding, home) : word
    })

  const taken = new Set(
    moved.flatMap((entry) => getDescendants(entry)).flatMap((node) => (getBinding(node) ? getName(node)! : [])),
  )
  const parameters = [...inputs.values()].map((uses) => {
    const use = uses[0]!
    const type = style.isTyped ? typeOf(use, frame) : ''
    if (type === undefined)
      refuse(`the options are written inline, and the type of \`${getText(use)}\` is not written anywhere`)
    let name = getName(use)!
    if (use.type !== 'Identifier')
      while (taken.has(name) || !/^[\w$]+$/.test(name)) name = `${name.replaceAll(/\W/g, '')}Value`
    taken.add(name)
    return { name, uses, code: type ? `${name}: ${typeAtHome(isChecked(use) ? withoutNullish(type) : type)}` : name }
  })
  const renames = parameters.flatMap(({ name, uses }) =>
    uses.map((use) =>
      replacing(
        use,
        use.parent?.type === 'Property' && use.parent.shorthand && name !== getText(use)
          ? `${getText(use)}: ${name}`
          : name,
      ),
    ),
  )
  renames.push(...moved.flatMap((entry) => renamesFor(draft, entry, home)))
  const block = (lines: string[]): string => `{${indent(`\n${lines.join('\n')}`, style.indent)}\n}`
  const comma = (index: number, count: number): string => (index < count - 1 ? ',' : style.trailingComma)
  const body = block(
    moved.map((entry, index) => {
      const inside = renames.filter(({ start, end }) => start >= entry.start && end <= entry.end)
      return getRunningLine(
        entry,
        dedent(applySplices(file.text, inside, entry.start, entry.end), indentationOf(entry)),
        comma(index, moved.length),
      )
    }),
  )

  const host = getCallByArgument(object)
  const whole = host && isOptionsHelper(draft.tree, host) ? host : object
  const types =
    host?.typeArguments && (isInfinite || host.typeArguments.params.length < 3)
      ? typeAtHome(getText(host.typeArguments))
      : ''
  const place = home === file ? object : home.program
  const name = draft.freshName(
    dataName(object) + (lookUpName(`${dataName(object)}Query`, place) ? 'Options' : 'Query'),
    place,
  )
  const maker = draft.importName(home, { specifier: getAdapter(draft, file), name: helper })
  const head = `const ${name} = (${parameters.map(({ code }) => code).join(', ')}) =>`
  let prefix = ''
  let first: Node = object
  const code = `${head}${indent(`\n${maker}${types}(${body})`, style.indent)}${style.semicolon}`
  if (home === file) draft.finally(() => draft.addStatement(first, prefix + code))
  else draft.append(home, `export ${code}`)
  if (home !== file) draft.tidy(file)
  const local = home === file ? name : draft.importName(file, { name, specifier: specifierFor(draft.tree, home, file) })

  const call = `${local}(${[...inputs.keys()].join(', ')})`
  const line = `{ ...${call}, ${kept.map(codeOf).join(', ')} }`
  const isShort = !getText(object).includes('\n') && fits(line, getText(object).length)
  const lines = [
    `...${call},`,
    ...kept.map((entry, index) => getRunningLine(entry, codeOf(entry), comma(index, kept.length))),
  ]
  const rest = kept.length === 0 ? call : isShort ? line : block(lines)
  const target = kept.length > 0 ? object : whole.parent?.type === 'ParenthesizedExpression' ? whole.parent : whole
  draft.splice(file, replacing(target, indent(rest, indentationOf(target))))
  return {
    name,
    home,
    exported: () => (prefix = 'export '),
    declaredAbove: (route) => (first = route.type !== 'Program' && route.start < first.start ? route : first),
  }
}

/** The call of the new function, as the loader writes it. */
export function shareOptions(printer: Printer, object: Options, frame: Frame, isInfinite: boolean): string {
  const { draft } = printer
  const moved = fetchProperties(object)
  // What stands in a loader's way matters more than what stands in the function's, so it is asked first.
  for (const { value } of moved.flatMap((entry) => holesIn(entry, frame)))
    if (value.kind === 'blocked') printer.write(value)
  const values = [...inputsOf(moved).values()].map(([use]) => printer.write(trace(use!, frame)))
  const shared = draft.once(object, () => extract(draft, object, frame, isInfinite, printer.file))
  let { name } = shared
  const { loader, site } = printer.frame.route
  if (shared.home === printer.file) shared.declaredAbove(loader ?? site)
  else {
    shared.exported()
    name = draft.importName(printer.file, { name, specifier: specifierFor(draft.tree, shared.home, printer.file) })
  }
  return `${name}(${values.join(', ')})`
}
