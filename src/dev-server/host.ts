// What a session needs from the dev server that it runs in, be that Vite's or Next.js's.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Locate } from '../core/places/locations.ts'
import type { RouteTable } from '../core/routes.ts'
import type { Batch } from '../runtime/server/protocol.ts'
import type { Alias } from '../analysis/modules/source-tree.ts'
import type { Machine } from './machine.ts'

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void

/** One open page. */
export interface Page {
  /** Where it was opened. Only on the dev server's own machine may it change files. */
  machine: Machine
  send(name: string, data: unknown): void
}

/** The socket to the open pages. The host has checked where each came from, but not what it says. */
export interface Pages {
  on(name: string, listener: (data: unknown, page: Page) => void): void
  sendToAll(name: string, data: unknown): void
}

/** Paths are absolute, with forward slashes. */
export interface Watcher {
  /** Tells of each file that is changed, added or removed. */
  onChange(listener: (file: string) => void): void
  /** Whether the app is known to have loaded the file. */
  isLoaded(file: string): boolean
  /** For a file that has just changed, returns a test of whether the host has dropped what it had made of it. */
  expectDrop(file: string): () => boolean
  /** Has the host take up a change that its watcher missed. */
  remind(file: string): void
}

/** A thread or a runtime that renders, and keeps its requests' events until it is asked. */
export interface Worker {
  /** Resolves with nothing if the request did not run there, and rejects if the worker does not answer. */
  collect(request: string): Promise<Batch | undefined>
}

/** Where the app's pages render. */
export interface Renderers {
  rendersInProcess: boolean
  hasWorkers: boolean
  readyWorkers(): Worker[]
  /** Whether a page rendered where the plugin cannot follow. */
  ranElsewhere?(url: string, getHeader: (name: string) => unknown): boolean
}

/** What the host knows of why a page may send nothing. */
export interface Silence {
  /** The channel as the user knows it, such as "Vite's socket". */
  socketName: string
  /** Why no page can report, if none can. */
  obstacle?: string
  /** Whether a script's URL is that of the page's half of the plugin. */
  isPageScript(url: string): boolean
}

export interface Host {
  /** The project's directory, from which files are named. */
  root: string
  /** The path under which the app is served, with a slash at each end. */
  base: string
  aliases: readonly Alias[]
  pages: Pages
  watcher: Watcher
  renderers: Renderers
  silence: Silence
  warn(text: string): void
  /** Gives nothing where the app has no framework that lists its routes. */
  readRouteTable(): Promise<RouteTable | undefined>
  /** Maps stacks to the original source, as it is now. */
  createLocator(): Locate
  /** A source map may name any file. This says whether a page may be shown lines of it. */
  mayShow(path: string): boolean
}
