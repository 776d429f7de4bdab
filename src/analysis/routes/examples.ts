// The nearest prefetch that an app already makes shows how it would write another.
import { dirname } from 'pathe'
import { relativePath } from '../../core/places/paths.ts'
import type { Example } from '../../core/source-answers.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { isQueryHook } from '../queries/calls.ts'
import { findChoosingCall } from '../queries/helpers.ts'
import { getProcedure, isConstant } from '../queries/identity.ts'
import { isDropped, listPrefetches, listPrefetchingFunctions, type Prefetch } from '../queries/prefetches.ts'
import { getBinding, lookUpName } from '../scopes/bindings.ts'
import { resolveFunction } from '../scopes/usages.ts'
import {
  getAncestors,
  getCalleeName,
  getChainedCall,
  getDescendants,
  getFunctionName,
  getName,
  getReceiver,
  getReturnValues,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { getFile, getText } from '../syntax/source-file.ts'
import { findBoundary } from './hydration-boundary.ts'
import { hasDirective } from './next-project.ts'

const LOADERS = /^(loader|beforeLoad|clientLoader|getServerSideProps|getStaticProps)$/

/** A loader, or a page that is a Server Component. */
function isRoute(fn: Fn): boolean {
  const file = getFile(fn)
  return (
    !hasDirective(file, 'use client') &&
    (LOADERS.test(getFunctionName(fn) ?? '') || /[/\\](page|layout)\.\w+$/.test(file.path))
  )
}

/** A component of the app's that takes the state and wraps its children in a boundary. */
function findOwnBoundary(tree: SourceTree, root: Node): string | undefined {
  const wraps = (fn: Fn | undefined): boolean =>
    fn !== undefined && getReturnValues(fn).some((result) => result && findBoundary(result))
  const element = getDescendants(root).find(
    (node) =>
      node.type === 'JSXOpeningElement' &&
      !node.selfClosing &&
      (getName(node.name) === 'HydrateClient' || wraps(resolveFunction(tree, node.name))),
  )
  return element?.type === 'JSXOpeningElement' ? getName(element.name) : undefined
}

const flatten = (code: string): string => code.replace(/\s*\n\s*/g, ' ').replace(/([([]) |,? ([)\]])|,( })/g, '$1$2$3')

/** The example's call, with the hook's query in place of its own. */
function formatCall(tree: SourceTree, { call, options }: Prefetch, hooks: Node[]): string | undefined {
  const { index, options: handed } = findChoosingCall(tree, hooks)
  const [first, hook] = [hooks[0] as Call, hooks[index] as Call]
  if (/Infinite|Queries/.test(`${getCalleeName(first)}${getCalleeName(call)}`)) return undefined
  if (!options) {
    const [own, model] = [getProcedure(hook), getProcedure(call)]
    const path = own && getFile(hook).text.slice(own.proxy.end, getReceiver(hook)!.end)
    return (
      model && path && `${getText(model.proxy)}${path}.prefetch(${hook.arguments[0] ? getText(hook.arguments[0]) : ''})`
    )
  }
  const given = isQueryHook(tree, first) ? (handed ?? hook.arguments[0]) : undefined
  const wanted = given && unwrap(given)
  // Options that are written out, or held in the component's own variable, cannot be named from the route.
  const isNamed = wanted?.type === 'CallExpression' || (wanted?.type === 'Identifier' && isConstant(wanted))
  if (!wanted || !isNamed) return undefined
  const { text } = getFile(call)
  return (
    text.slice(call.start, options.start) +
    getText(wanted) +
    text.slice(options.end, (getChainedCall(call) ?? call).end)
  )
}

/** The variables of the hook's component in `code`, which mean nothing where the example is. */
function listLocals(tree: SourceTree, hooks: Node[], code: string, example: Call): string[] {
  const hook = hooks[findChoosingCall(tree, hooks).index]!
  const words = new Set(code.match(/[\w$]+/g))
  const names = getDescendants(hook)
    .flatMap((node) => getBinding(node) ?? [])
    .filter(({ scope }) => scope.type !== 'Program' && getAncestors(hook).includes(scope))
    .map(({ name }) => name)
  return [...new Set(names)].filter((name) => words.has(name) && !lookUpName(name, example))
}

/** Such as a client that its function makes, which another route would not have. */
function usesOwnVariable(call: Call): boolean {
  const binding = getBinding(getReceiver(call) ?? call.callee)
  return binding !== undefined && !binding.isParameter && binding.scope.type !== 'Program'
}

export function countSharedFolders(one: string, other: string): number {
  const theirs = dirname(other).split('/')
  const at = dirname(one)
    .split('/')
    .findIndex((folder, index) => folder !== theirs[index])
  return at < 0 ? dirname(one).split('/').length : at
}

/** `hooks` are a hook and its callers. `paths` are the route's file, and then its layouts. */
export function findExample(tree: SourceTree, hooks: Node[], paths: readonly string[]): Example | undefined {
  const files = paths.map((path) => tree.file(path))
  const [own] = files
  if (!own || hooks[0]?.type !== 'CallExpression') return undefined
  const rank = ({ call }: Prefetch): number => {
    const file = getFile(call)
    return file === own ? Infinity : (files.includes(file) ? 1000 : 0) + countSharedFolders(file.path, own.path)
  }
  const fits = ({ call }: Prefetch): boolean => getFile(call) === own || !usesOwnVariable(call)
  const example = listPrefetchingFunctions(tree, undefined)
    .filter(isRoute)
    .flatMap((fn) => listPrefetches(tree, fn.body))
    .filter(fits)
    .reduce<Prefetch | undefined>((best, next) => (best && rank(best) >= rank(next) ? best : next), undefined)
  const code = example && formatCall(tree, example, hooks)
  if (!code || code.includes('`')) return undefined
  const file = getFile(example.call)
  const hasBoundary = findBoundary(own.program) ?? findOwnBoundary(tree, own.program)
  return {
    file: relativePath(tree.root, file.path),
    call: flatten(code),
    locals: listLocals(tree, hooks, code, example.call),
    style: example.neverWaits ? 'never-waits' : isDropped(example.call) ? 'dropped' : 'awaited',
    boundary: hasBoundary ? undefined : findOwnBoundary(tree, file.program),
  }
}
