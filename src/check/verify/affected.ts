import { createRouteFinder } from '../../core/routes.ts'
import { nameIn } from '../../autofix/apply.ts'
import type { PluginClient } from '../app/plugin-client.ts'
import { listVisits, type RouteResult } from '../targets.ts'
import type { Fix } from './batch.ts'

/** Gives a test of whether the edits can change what a route gave. A URL that no table knows may be affected by any. */
export async function findAffected(plugin: PluginClient, batch: Fix[]): Promise<(result: RouteResult) => boolean> {
  const files = batch.flatMap(({ edit }) => edit.files.map(({ path }) => nameIn(plugin.project.root, path)))
  const findRoute = createRouteFinder((await plugin.ask('routes', {})) ?? undefined)
  const { patterns } = await plugin.ask('affected', { files })
  return (result) => {
    const { url, from = url } = result.target
    const visits = listVisits(result)
    const routes = [url, from, ...visits.map(({ reply }) => reply.url)].map(({ pathname }) => findRoute(pathname))
    // A route that nobody could load has nothing to lose.
    return visits.length > 0 && routes.some((route) => !route || patterns.includes(route.pattern))
  }
}
