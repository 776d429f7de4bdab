import { createDebugger } from '../core/debug.ts'
import { createRouteFinder, type FindRoute, type RouteTable } from '../core/routes.ts'
import type { Host } from './host.ts'

const debug = createDebugger('dev-server')

/** The framework's route table. It is read when it is first wanted, and again after a file has changed. */
export class AppRoutes {
  readonly #host: Host
  #reading: Promise<RouteTable | undefined> | undefined
  /** As it was last read. */
  table: RouteTable | undefined
  find: FindRoute = () => undefined

  constructor(host: Host) {
    this.#host = host
    host.watcher.onChange(() => (this.#reading = undefined))
  }

  read({ afresh = false } = {}): Promise<RouteTable | undefined> {
    if (afresh) this.#reading = undefined
    return (this.#reading ??= this.#host
      .readRouteTable()
      .catch((error: unknown) => void debug.caught('read the route table', error))
      .then((table) => {
        this.find = createRouteFinder(table)
        return (this.table = table)
      }))
  }
}
