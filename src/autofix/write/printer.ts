// Writes traced values as code that holds inside a route's loader.
import { canReject, swallowsError } from '../../analysis/effects/side-effects.ts'
import { findWaiter } from '../../analysis/promises/walk.ts'
import { findPrefetchesUnder, RESULTLESS_METHODS } from '../../analysis/queries/calls.ts'
import { getLoaderDataUse } from '../../analysis/routes/loader-data.ts'
import { getAllBindings, getFreeNames, lookUpName, type Binding } from '../../analysis/scopes/bindings.ts'
import { getImport } from '../../analysis/scopes/definitions.ts'
import {
  contains,
  getCalleeName,
  getCalls,
  getChainedCall,
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  getReceiver,
  type Call,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getBranchConditions } from '../../analysis/syntax/conditions.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import type { Route } from '../frameworks/route.ts'
import { refuse } from '../refusal.ts'
import { recipeOf } from '../trace/built.ts'
import { fingerprint, queryFingerprint } from '../trace/fingerprint.ts'
import { typeParametersIn } from '../trace/generics.ts'
import { holesIn, listParts } from '../trace/holes.ts'
import { entriesOf } from '../trace/options.ts'
import { CHANGES, trace, traceBinding } from '../trace/trace.ts'
import type { Built, Data, Frame, Value } from '../trace/value.ts'
import { declareWhenReady, type Surroundings } from './await-beside.ts'
import type { Draft } from './draft.ts'
import { layOutCall } from './fold.ts'
import { applySplices, dedent, indent, indentationOf, inserting, replacing } from './layout.ts'
import { editLoader, type LoaderEdit } from './loader-edit.ts'
import {
  declareAfter,
  makeAsync,
  makeBlock,
  nameResult,
  statementAround,
  statementsOf,
  takeInput,
} from './loader-steps.ts'
import { nameIn } from './modules.ts'
import { dataName } from './names.ts'
import { guardsIn } from './statements.ts'

const LONGEST_INLINE = 32
/** The names that a later step may take from the loader's arguments. */
const INPUTS = ['params', 'context', 'deps', 'request']
/** Expressions that need no parentheses before a dot or beside an operator. */
const OPERANDS = [
  'Identifier',
  'Literal',
  'TemplateLiteral',
  'CallExpression',
  'MemberExpression',
  'NewExpression',
  'ArrayExpression',
  'TSNonNullExpression',
  'MetaProperty',
]
/** Places that take any expression as it is. */
const SLOTS = [
  'Property',
  'ArrayExpression',
  'TemplateLiteral',
  'ParenthesizedExpression',
  'SpreadElement',
  'VariableDeclarator',
  'ReturnStatement',
]

function isSlot(node: Node): boolean {
  const parent = node.parent!
  return SLOTS.includes(parent.type) || ('arguments' in parent && (parent.arguments as Node[]).includes(node))
}

function access(name: string, isOptional: boolean | undefined, quote: string): string {
  if (/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)) return `${isOptional ? '?' : ''}.${name}`
  return `${isOptional ? '?.' : ''}[${Number.isInteger(Number(name)) ? name : quote + name + quote}]`
}

/** `['context', 'trpc']` for that part of the loader's arguments. */
function inputPath(value: Value): string[] | undefined {
  if (value.kind !== 'member') return value.kind === 'arguments' ? [] : undefined
  const above = inputPath(value.object)
  return above && [...above, value.name]
}

export class Printer {
  /** The loader's variables that the code written so far uses. */
  needs = new Set<string>()
  /** Those of them that have to be tested first. */
  readonly maybeMissing = new Set<string>()
  /** Whether a component's longer constants are declared again in the loader, and not written out at each use. */
  keepsNames = false
  readonly file: SourceFile
  readonly draft: Draft
  readonly frame: Frame<Route>
  #locals = new Map<string, string>()
  #items = new Map<string, string>()

  /** `before` keeps it to the variables that are declared ahead of that node. */
  constructor(draft: Draft, frame: Frame<Route>, before?: Node) {
    this.draft = draft
    this.frame = frame
    const { loader, site } = frame.route
    this.file = getFile(loader ?? site)
    const blocks = new Set([loader, ...statementsOf(loader?.body ?? null).map(({ parent }) => parent)])
    for (const binding of getAllBindings(this.file)) {
      if (!blocks.has(binding.scope) || (before && !binding.isParameter && binding.declaration.end > before.start))
        continue
      const value = traceBinding(binding, frame)
      const isTrivial = value.kind === 'record' || (value.kind === 'code' && value.node.type === 'Literal')
      const print = this.#fingerprint(value)
      if (!isTrivial && !this.#locals.has(print)) this.#locals.set(print, binding.name)
    }
  }

  get edit(): LoaderEdit {
    return editLoader(this.draft, this.frame.route, (value) => this.write(value))
  }

  /** The place whose names the new code sees. */
  get scope(): Node {
    const { loader, site } = this.frame.route
    return statementsOf(loader?.body ?? null).at(-1) ?? loader ?? site
  }

  /** `name` is what the new prefetch's data would be called. */
  surroundings(name: string): Surroundings {
    const { draft, scope, edit } = this
    const { tree, route } = this.frame
    return {
      facts: edit.facts,
      doubt: (risk) => draft.doubt(risk),
      get isResultRead() {
        return !route.loader || getLoaderDataUse(tree, route.loader) !== 'unused'
      },
      namePromise: () => draft.freshName(`${name}Prefetch`, scope),
      nameFor: (call) => draft.freshName(call ? dataName(call) : 'result', scope),
    }
  }

  #fingerprint(value: Value): string {
    return fingerprint(this.frame.tree, value)
  }

  #local(value: Value): string | undefined {
    const name = this.#locals.get(this.#fingerprint(value))
    if (name) this.needs.add(name)
    return name
  }

  /** Whether the loader already works this value out for itself. */
  holds(value: Value): boolean {
    return this.#locals.has(this.#fingerprint(value))
  }

  /** As an operand, in parentheses if need be. */
  operand(value: Value): string {
    const isBare =
      value.kind === 'code' ? OPERANDS.includes(value.node.type) : value.kind !== 'template' || value.isOperand
    return isBare || this.#local(value) || this.#isWorthNaming(value) ? this.write(value) : `(${this.write(value)})`
  }

  /** As one side of `&&`. */
  condition(value: Value): string {
    const isComparison =
      value.kind === 'code'
        ? ['BinaryExpression', 'UnaryExpression'].includes(value.node.type)
        : value.kind === 'template' && !value.parts.some((part) => typeof part === 'string' && /[?|]/.test(part))
    return isComparison ? this.write(value) : this.operand(value)
  }

  write(value: Value): string {
    const known = value.kind === 'blocked' || value.kind === 'record' ? undefined : this.#local(value)
    const adapted =
      known && !(value.kind === 'member' && value.isAsserted) ? undefined : this.frame.route.adapt(value, this.draft)
    if (adapted) return this.write(adapted)
    if (known) return known
    switch (value.kind) {
      case 'code':
        return this.#isWorthNaming(value)
          ? this.declare(value, value.name!, () => this.#code(value.node, value.frame))
          : this.#code(value.node, value.frame)
      case 'name':
        return this.name(value.binding)
      case 'member':
        return (
          this.#input(inputPath(value)) ??
          this.operand(value.object) + access(value.name, value.isOptional, this.draft.styleOf(this.file).quote)
        )
      case 'item':
        return this.itemName(value)
      case 'data':
        return this.#data(value)
      case 'built':
        return this.#built(value)
      case 'template':
        return value.parts
          .map((part) => {
            if (typeof part === 'string') return part
            return value.parts[1] === ' && ' || value.parts[1] === ' || ' ? this.condition(part) : this.operand(part)
          })
          .join('')
      case 'absent':
        return 'undefined'
      case 'blocked':
        return refuse(`${value.name ? `\`${value.name}\`` : 'a part of the options'} ${value.why}`)
      default:
        return refuse("the options take a whole object, such as a component's props, that a loader does not have")
    }
  }

  itemName(item: Value & { kind: 'item' }): string {
    const print = this.#fingerprint(item)
    const isTaken = (name: string): boolean =>
      Boolean(lookUpName(name, this.scope)) || [...INPUTS, ...this.#items.values()].includes(name)
    if (!this.#items.has(print)) this.#items.set(print, isTaken(item.name) ? `${item.name}Item` : item.name)
    return this.#items.get(print)!
  }

  /** Whether it can be worked out ahead of the prefetch and its conditions. */
  #isSafeAhead(value: Value): boolean {
    return (
      this.keepsNames &&
      listParts(value).every((part) => part.kind !== 'item' && !(part.kind === 'data' && part.isCertain))
    )
  }

  #isWorthNaming(value: Value): boolean {
    if (value.kind !== 'code' || !value.name || value.node.type !== 'CallExpression') return false
    return getText(value.node).length > LONGEST_INLINE && this.#isSafeAhead(value)
  }

  /** Declares a constant in the loader, once for all who ask for this value. */
  declare(value: Value, wanted: string, write: () => string, mayBeMissing = false): string {
    return this.#declareOnce(value, mayBeMissing, () => {
      const code = write()
      const name = this.draft.freshName(wanted, this.scope)
      return [name, `const ${name} = ${code}${this.draft.styleOf(this.file).semicolon}`]
    })
  }

  #declareOnce(value: Value, mayBeMissing: boolean, write: () => [name: string, statements: string]): string {
    const print = this.#fingerprint(value)
    if (!this.edit.declared.has(print)) {
      const outer = this.needs
      const needs = (this.needs = new Set(mayBeMissing ? outer : []))
      const [name, statements] = write()
      this.needs = outer
      this.edit.declared.set(print, { name, mayBeMissing })
      this.edit.steps.push(makeBlock, makeAsync, declareWhenReady(statements, needs, this.surroundings(name)))
    }
    const { name } = this.edit.declared.get(print)!
    this.needs.add(name)
    return name
  }

  /** Repeats in the loader the statements that build a value. */
  #built(built: Built): string {
    const { binding } = built
    if (!this.#isSafeAhead(built)) refuse(`\`${binding.name}\` ${CHANGES}`)
    return this.#declareOnce(built, false, () => {
      const name = this.draft.freshName(
        INPUTS.includes(binding.name) ? `${binding.name}Value` : binding.name,
        this.scope,
      )
      const { type, start, steps } = recipeOf(built, name)
      const head = `${binding.writes.length > 0 ? 'let' : 'const'} ${name}${type ? this.write(type) : ''}`
      const declaration = `${head}${start ? ` = ${this.write(start)}` : ''}${this.draft.styleOf(this.file).semicolon}`
      return [name, [declaration, ...steps.map((step) => this.write(step))].join('\n')]
    })
  }

  #code(node: Node, frame: Frame): string {
    const file = getFile(node)
    const { quote } = this.draft.styleOf(this.file)
    const requoted = (literal: Node): string => {
      const inner = getText(literal).slice(1, -1)
      return ['"', "'", '\\', '&'].some((mark) => inner.includes(mark))
        ? JSON.stringify(getName(literal))
        : quote + inner + quote
    }
    if (node.parent?.type === 'JSXAttribute') return requoted(node)
    const { lists: generic, stray } = typeParametersIn(node)
    if (stray) refuse(`the options use the type parameter \`${getText(stray)}\``)
    const holes = holesIn(node, frame).filter((hole) => !generic.some((list) => contains(list, hole.node)))
    const splices = holes.map(({ node: hole, value }) => {
      const code = indent(isSlot(hole) ? this.write(value) : this.operand(value), indentationOf(hole))
      const isShorthand = hole.parent?.type === 'Property' && hole.parent.shorthand && code !== getText(hole)
      return replacing(hole, isShorthand ? `${getText(hole)}: ${code}` : code)
    })
    // A component may sort a query's data in place. The loader must send it as it came.
    const sorts = getCalls(node).filter(
      (call) => getCalleeName(call) === 'sort' && holes.some((hole) => hole.node === getReceiver(call)),
    )
    splices.push(
      ...sorts.map((call) =>
        inserting(getReceiver(call)!.end, `${call.parent?.type === 'ChainExpression' ? '?' : ''}.slice()`),
      ),
    )
    splices.push(...generic.map((list) => replacing(list, '')))
    return dedent(applySplices(file.text, splices, node.start, node.end), indentationOf(node))
  }

  /** Gives nothing where the path is better written as a property of a shorter one. */
  #input(path: string[] | undefined): string | undefined {
    const { loader } = this.frame.route
    const first = loader?.params[0]
    if (!path) return undefined
    if (first?.type === 'Identifier') return path.length === 1 ? `${first.name}.${path[0]}` : undefined
    const valuesAt = (pattern: Node | undefined, key: string | undefined): Node[] =>
      pattern?.type === 'ObjectPattern'
        ? pattern.properties.flatMap((entry) => (getName(entry) === key && entry.value) || [])
        : []
    const outer = valuesAt(first, path[0])
    const whole = outer.find(({ type }) => type === 'Identifier')
    if (path.length === 1 && whole) return getName(whole)
    const nested = outer.find(({ type }) => type === 'ObjectPattern')
    const name = path.at(-1)!
    const isTaken = (): boolean =>
      Boolean(lookUpName(name, this.scope)) ||
      Boolean(loader && getFreeNames(loader).some((used) => used.name === name))
    if (
      path.length > 2 ||
      (path.length === 2 && (whole || !nested || isTaken() || !access(name, false, '').startsWith('.')))
    )
      return undefined
    if (isTaken()) refuse(`\`${name}\` means something else in the loader`)
    const type =
      !first && this.draft.styleOf(this.file).isTyped ? this.frame.route.argumentsType?.(this.draft) : undefined
    this.edit.steps.push(takeInput(path, type))
    return name
  }

  name(binding: Binding): string {
    if (/\.client(\.\w+)?$/.test(getImport(binding)?.specifier ?? '') && this.frame.route.side !== 'browser')
      refuse(`\`${binding.name}\` exists only in the browser`)
    const isTopLevel = binding.scope.type === 'Program'
    if (!isTopLevel) this.needs.add(binding.name)
    const name = isTopLevel ? nameIn(this.draft, this.file, binding) : binding.name
    const meaning = lookUpName(name, this.scope)
    if (isTopLevel ? meaning && meaning.scope.type !== 'Program' : meaning !== binding)
      refuse(`\`${name}\` means something else in the loader`)
    return name
  }

  #isAlwaysRun(call: Node): boolean {
    const { loader } = this.frame.route
    if (!loader || getEnclosingFunction(call) !== loader || getBranchConditions(call).length > 0) return false
    return loader.body?.type !== 'BlockStatement' || statementsOf(loader.body).includes(statementAround(call))
  }

  /** The fetch of these options that the loader always makes. */
  fetchOf(options: Value | undefined): Call | undefined {
    const { tree, route } = this.frame
    return findPrefetchesUnder(tree, route.loader).find(
      (call) =>
        this.#isAlwaysRun(call) &&
        call.arguments[0] &&
        options &&
        queryFingerprint(tree, trace(call.arguments[0], this.frame)) === queryFingerprint(tree, options),
    )
  }

  /** Whether the loader stops if this data cannot be had. */
  insistsOn({ options }: Data): boolean {
    const { tree, route } = this.frame
    const fetch = this.fetchOf(options)
    const isGuard = fetch && guardsIn(tree, route.loader!).some((guard) => contains(guard, fetch))
    return Boolean(isGuard) && canReject(tree, getChainedCall(fetch!) ?? fetch) === 'yes'
  }

  #data(data: Data): string {
    const print = this.#fingerprint(data)
    const declared = this.edit.declared.get(print) ?? this.#declare(data)
    this.edit.declared.set(print, declared)
    this.needs.add(declared.name)
    if (declared.mayBeMissing && data.isCertain) this.maybeMissing.add(declared.name)
    return declared.name
  }

  #declare({ call, options, name: wanted }: Data): { name: string; mayBeMissing: boolean } {
    const { tree, route } = this.frame
    const fetch = this.fetchOf(options)
    const handler = fetch && getChainedCall(fetch)
    const source = call ?? handler ?? fetch
    const subject = wanted ? `\`${wanted}\`` : 'an argument'
    if (!source || getEnclosingFunction(source) !== route.loader || !contains(route.loader!, source))
      refuse(`${subject} is the data of another query, which this loader has to fetch first`)
    if (
      !findWaiter(tree, handler ?? source) &&
      getOutermostWrapper(source).parent?.type !== 'VariableDeclarator' &&
      !call
    )
      refuse(`${subject} is data that the loader does not wait for`)
    if (!this.#isAlwaysRun(source)) refuse(`${subject} is data that the loader fetches only in some cases`)

    const name = this.draft.freshName(wanted ?? dataName(source), this.scope)
    const isRethrown = getCalleeName(handler) === 'catch' && !swallowsError(tree, handler!.arguments[0])
    const hasResult = call !== undefined || (!RESULTLESS_METHODS.has(getCalleeName(fetch)) && (!handler || isRethrown))
    const [base] = options ? entriesOf(options).filter((entry) => entry.name === undefined) : []
    if (!hasResult && !base)
      refuse(`${subject} is the data of a query whose options have no type that a loader could use`)
    const read = (): ((room: number) => string) => {
      const callee = `const ${name} = ${this.operand(route.client(this.frame))}.getQueryData`
      const key = `${this.operand(base!.value)}.queryKey`
      return (room) => layOutCall(callee, key, room, this.draft.styleOf(this.file))
    }
    this.edit.steps.push(makeBlock, makeAsync, hasResult ? nameResult(source, name) : declareAfter(source, read()))
    return { name, mayBeMissing: !hasResult }
  }
}
