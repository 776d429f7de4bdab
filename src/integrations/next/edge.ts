import { readFileSync } from 'node:fs'
import { createDebugger } from '../../core/debug.ts'
import { createRouteFinder, type RouteTable } from '../../core/routes.ts'

const debug = createDebugger('next')

/** The App Router says so in a header. Of the Pages Router's pages, only the manifest that Next.js compiles tells. */
export function isEdgePage(url: string, output: string, readTable: () => RouteTable | undefined): boolean {
  try {
    const { functions } = JSON.parse(readFileSync(`${output}/server/middleware-manifest.json`, 'utf8'))
    const patterns = Object.keys(functions)
    return patterns.length > 0 && patterns.includes(createRouteFinder(readTable())(url)?.pattern ?? '')
  } catch (error) {
    debug.caught('read which pages run on the Edge runtime', error)
    return false
  }
}
