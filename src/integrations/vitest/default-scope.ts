import { listDependencies } from '../../analysis/modules/dependencies.ts'
import type { Scope } from './contract.ts'

const ROUTING = /^(?:next|nuxt|react-router(?:-dom)?|@react-router\/.+|@sveltejs\/kit|@tanstack\/\w+-(?:router|start))$/

const scopes = new Map<string, Scope>()

/** Where the project has no routes, a page cannot be told from a part. */
export function findDefaultScope(directory: string): Scope {
  if (!scopes.has(directory))
    scopes.set(directory, listDependencies(directory).some((name) => ROUTING.test(name)) ? 'hydrated' : 'all')
  return scopes.get(directory)!
}
