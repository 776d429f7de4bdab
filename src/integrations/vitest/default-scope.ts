import { readFileSync, existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Scope } from './contract.ts'

const ROUTING = /^(?:next|nuxt|react-router(?:-dom)?|@react-router\/.+|@sveltejs\/kit|@tanstack\/\w+-(?:router|start))$/

const scopes = new Map<string, Scope>()

function readDependencies(directory: string): string[] {
  const path = join(directory, 'package.json')
  if (!existsSync(path)) return []
  const { dependencies, devDependencies, peerDependencies } = JSON.parse(new TextDecoder().decode(readFileSync(path)))
  return Object.keys({ ...dependencies, ...devDependencies, ...peerDependencies })
}

/** Where the project has no routes, a page cannot be told from a part. The nearest package with dependencies decides. */
export function findDefaultScope(directory: string): Scope {
  if (!scopes.has(directory)) {
    const names = readDependencies(directory)
    const inherits = names.length === 0 && dirname(directory) !== directory
    const own = names.some((name) => ROUTING.test(name)) ? 'hydrated' : 'all'
    scopes.set(directory, inherits ? findDefaultScope(dirname(directory)) : own)
  }
  return scopes.get(directory)!
}
