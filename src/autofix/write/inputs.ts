// How a loader names what the router gives it, and how it comes to take what it does not yet.
import { basename, extname } from 'node:path'
import { getAllBindings, lookUpName, type Binding } from '../../analysis/scopes/bindings.ts'
import { resolveBinding } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getEnclosingFunction,
  getFunctionName,
  getName,
  getOwnNodes,
  getProperty,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { formatAccess, identifyValue, listParts } from '../plan/print.ts'
import { member, traceBinding, traceDeps } from '../plan/trace.ts'
import { input, type Scope, type Value } from '../plan/value.ts'
import { refuse } from '../refusal.ts'
import { listParams } from '../routes/patterns.ts'
import type { Draft } from './draft.ts'
import { insert, replace } from './ranges.ts'

/** Types flow from one option to the next, so a loader belongs after these. */
const BEFORE_LOADER = /^(getParentRoute|id|path|index|params|validateSearch|search|loaderDeps|ssr|context|beforeLoad)$/

const formatPath = (path: string[]): string => path.map((name) => formatAccess(name)).join('')

export function addRouteOption(draft: Draft, options: Node, code: string): void {
  if (options.type !== 'ObjectExpression') refuse("the route's options are made by other code")
  draft.addItem(
    options,
    options.properties.findLastIndex((entry) => BEFORE_LOADER.test(getName(entry) ?? '')) + 1,
    code,
  )
}

export class Inputs {
  readonly #draft: Draft
  readonly #scope: Scope
  /** The new code goes inside this node, at that offset. */
  readonly place: Node
  readonly #position: number
  /** What a loader with no parameter comes to take, and what a route with no `loaderDeps` comes to pick. */
  readonly #taken = new Set<string>()
  readonly #picked = new Set<string>()

  constructor(draft: Draft, scope: Scope, place: Node, position: number) {
    this.place = place
    this.#draft = draft
    this.#scope = scope
    this.#position = position
  }

  print(path: string[]): string {
    const { framework, loader, site } = this.#scope.route
    if (path.length === 0) refuse('the hook takes all that the route is given')
    for (let length = path.length; length > 0; length--) {
      const held = this.findHeld(input(...path.slice(0, length)))
      if (held) return held + formatPath(path.slice(length))
    }
    if (framework === 'tanstack' && path[0] === 'search')
      return this.#take(loader?.params[0], ['deps', ...this.#pick(path[1])])
    if (framework === 'next-app') {
      const promise = `await ${this.#take(loader!.params[0], path.slice(0, 1))}`
      return path.length > 1 ? `(${promise})${formatPath(path.slice(1))}` : promise
    }
    // Only generated types say that a param is there.
    const isLoose =
      framework === 'react-router' &&
      this.#draft.getStyle(site).isTyped &&
      !(loader?.params[0] ? getText(loader.params[0]).includes('Route.') : this.#hasTypegen())
    return (
      this.#take(loader?.params[0], path) +
      (isLoose && path[0] === 'params' && listParams(this.#scope.route).get(path[1] ?? '') === 'string' ? '!' : '')
    )
  }

  #hasTypegen(): boolean {
    const { tree, route } = this.#scope
    return route.site.type === 'Program' && tree.mentioning('./+types/').length > 0
  }

  isInReach(binding: Binding): boolean {
    const isLater = !binding.isParameter && binding.declaration.end > this.#position
    return (
      lookUpName(binding.name, this.place) === binding &&
      !(isLater && getEnclosingFunction(binding.id) === this.#scope.route.loader)
    )
  }

  /** The loader's variable, or the part of its `deps`, that is computed just as this value is. */
  findHeld(value: Value): string | undefined {
    const { tree, route } = this.#scope
    const isComputed = value.kind !== 'code' || ['CallExpression', 'TemplateLiteral'].includes(value.node.type)
    if (!isComputed || listParts(value).some(({ kind }) => kind === 'unknown')) return undefined
    const wanted = identifyValue(tree, value)
    const isSame = (other: Value): boolean => identifyValue(tree, other) === wanted
    const local = getAllBindings(getFile(this.place)).find((binding) => {
      if (
        !route.loader ||
        binding.isParameter ||
        getEnclosingFunction(binding.id) !== route.loader ||
        !this.isInReach(binding)
      )
        return false
      // A Server Component's input is a promise until it has been awaited.
      const isSettled = getOwnNodes(binding.declaration).some(({ type }) => type === 'AwaitExpression')
      return (
        (isSettled || value.kind !== 'input' || route.framework !== 'next-app') &&
        isSame(traceBinding(binding, this.#scope))
      )
    })
    if (local) return local.name
    const deps = traceDeps(this.#scope)
    const entries = deps.kind === 'code' && deps.node.type === 'ObjectExpression' ? deps.node.properties : []
    const names = [
      ...entries.flatMap((one) => getName(one) ?? []),
      ...(value.kind === 'input' ? value.path.slice(1) : []),
    ]
    const path = isSame(deps) ? [] : names.map((name) => [name]).find(([name]) => isSame(member(deps, name!)))
    return path && this.#take(route.loader?.params[0], ['deps', ...path])
  }

  #take(pattern: Node | undefined, [name, ...rest]: string[]): string {
    if (pattern?.type === 'Identifier') return pattern.name + formatPath(name === undefined ? [] : [name, ...rest])
    if (name === undefined || (pattern && pattern.type !== 'ObjectPattern'))
      refuse('the loader takes its arguments in a way that is not understood')
    const entry = pattern?.properties.find((one) => getName(one) === name)
    if (entry?.type === 'Property') return this.#take(entry.value, rest)
    const { loader } = this.#scope.route
    if (lookUpName(name, this.place) || formatAccess(name)[0] !== '.')
      refuse(`\`${name}\` means something else in the loader`)
    if (pattern) this.#draft.addItem(pattern, pattern.properties.filter(({ type }) => type === 'Property').length, name)
    if (!pattern || pattern === loader?.params[0]) this.#taken.add(name)
    return name + formatPath(rest)
  }

  /** A loader sees only the search params that `loaderDeps` picks. Gives the path to one among the `deps`. */
  #pick(name: string | undefined): string[] {
    const { tree, route } = this.#scope
    const written = getProperty(route.site, 'loaderDeps')
    const [picked, own] = [traceDeps(this.#scope), name === undefined ? [] : [name]]
    if (!written) this.#picked.add(name ?? '')
    if (!written) return own
    const taken = resolveFunction(tree, written.value)?.params[0]
    if (
      !name ||
      !taken ||
      picked.kind !== 'code' ||
      picked.node.type !== 'ObjectExpression' ||
      getProperty(picked.node, name)
    )
      refuse("the route's `loaderDeps` does not pass that search param on")
    const code = this.#take(taken, ['search', name])
    this.#draft.addItem(picked.node, picked.node.properties.length, code === name ? name : `${name}: ${code}`)
    return own
  }

  #getType(declared = ''): string | undefined {
    const { route } = this.#scope
    const { framework, loader, site } = route
    const file = getFile(loader ?? site)
    const importType = (specifier: string, name: string): string =>
      this.#draft.importName(file.program, { specifier, name }, { isType: true })
    if (!this.#draft.getStyle(site).isTyped || framework === 'tanstack') return undefined
    if (framework === 'next-app') {
      const params = [...listParams(route)].map(
        ([name, type]) => `${formatAccess(name).replace(/^\.|[[\]]/g, '')}: ${type}`,
      )
      const types: Record<string, string> = {
        params: `{ ${params.join('; ')} }`,
        searchParams: 'Record<string, string | string[] | undefined>',
      }
      const added = [...this.#taken].filter((name) => !new RegExp(`\\b${name}\\b|(Page|Layout)Props<`).test(declared))
      return added.length > 0 ? `{ ${added.map((name) => `${name}: Promise<${types[name]}>`).join('; ')} }` : undefined
    }
    if (declared || (site.type !== 'Program' && (!loader || loader.parent?.type === 'Property'))) return undefined
    if (framework === 'next-pages') return importType('next', `G${getFunctionName(loader!)!.slice(1)}Context`)
    if (!this.#hasTypegen())
      return importType(
        file.text.includes('react-router-dom') ? 'react-router-dom' : 'react-router',
        'LoaderFunctionArgs',
      )
    const namespace = importType(`./+types/${basename(file.path, extname(file.path))}`, 'Route')
    return `${namespace}.${route.getSide() === 'browser' ? 'ClientLoaderArgs' : 'LoaderArgs'}`
  }

  #extendParameter({ params: [first], body, start }: Fn): void {
    if (!first) {
      const open = getFile(body!).text.lastIndexOf('(', body!.start - 1)
      const at = getFile(body!).text.indexOf('()', start)
      if (at < 0 || at > open) refuse('the loader takes its arguments in a way that is not understood')
      return this.#draft.change(body!, replace({ start: at + 1, end: at + 1 }, this.printParameter()))
    }
    const annotation = 'typeAnnotation' in first ? first.typeAnnotation?.typeAnnotation : undefined
    const named =
      annotation?.type === 'TSTypeReference' && resolveBinding(this.#scope.tree, annotation.typeName)?.declaration
    const type = annotation && this.#getType(getText(annotation) + (named ? getText(named) : ''))
    if (type) this.#draft.change(first, insert(annotation.end, ` & ${type}`))
  }

  /** For a loader that had none. */
  printParameter(): string {
    const type = this.#taken.size > 0 && this.#getType()
    return this.#taken.size > 0 ? `{ ${[...this.#taken].sort().join(', ')} }${type ? `: ${type}` : ''}` : ''
  }

  /** To be called once all the code has been printed. */
  finish(): void {
    const { loader, site } = this.#scope.route
    const picked = this.#picked.has('')
      ? 'search'
      : `({ ${[...this.#picked].map((name) => `${name}: search.${name}`).join(', ')} })`
    if (this.#picked.size > 0) addRouteOption(this.#draft, site, `loaderDeps: ({ search }) => ${picked}`)
    if (loader && this.#taken.size > 0) this.#extendParameter(loader)
  }
}
