// Older versions lack some of these names, and must get as far as the check of their version.
import * as vite from 'vite'
import type { Host, Pages, Watcher } from '../../dev-server/host.ts'
import { identifyMachine, type Machine } from '../../dev-server/machine.ts'
import { projectRoot } from './environment.ts'
import { PAGE_MODULE } from './page-modules-plugin.ts'
import type { ViteRenderers } from './renderers.ts'
import { readRouteTable } from './route-table.ts'
import { createSourceLocator } from './source-locations.ts'

function createPages({ ws }: vite.ViteDevServer): Pages {
  const machines = new WeakMap<object, Machine>()
  ws.on('connection', (socket, request) => machines.set(socket, identifyMachine(request)))
  return {
    on: (name, listener) =>
      ws.on(name, (data: unknown, client) =>
        listener(data, {
          machine: machines.get(client.socket) ?? 'unknown',
          send: (...message) => client.send(...message),
        }),
      ),
    sendToAll: (name, data) => ws.send(name, data),
  }
}

function createWatcher({ watcher, environments }: vite.ViteDevServer): Watcher {
  const listModules = (file: string): vite.EnvironmentModuleNode[] =>
    Object.values(environments).flatMap(({ moduleGraph }) => [...(moduleGraph.getModulesByFile(file) ?? [])])
  return {
    onChange(listener) {
      for (const event of ['change', 'add', 'unlink']) watcher.on(event, (path) => listener(vite.normalizePath(path)))
    },
    isLoaded: (file) => listModules(file).length > 0,
    expectDrop(file) {
      const [at, modules] = [Date.now(), listModules(file)]
      return () => modules.every((module) => Math.max(module.lastInvalidationTimestamp, module.lastHMRTimestamp) >= at)
    },
    remind: (file) => void watcher.emit('change', file),
  }
}

/** `startOffset` is that of Vite's own module runner. */
export function viteHost(server: vite.ViteDevServer, renderers: ViteRenderers, startOffset: number): Host {
  const { config, environments } = server
  const root = projectRoot(config)
  return {
    root,
    base: config.base,
    aliases: config.resolve.alias,
    pages: createPages(server),
    watcher: createWatcher(server),
    renderers,
    silence: {
      socketName: "Vite's socket",
      obstacle:
        config.server.ws === false ? "Pages report over Vite's socket, which `server.ws: false` turns off." : undefined,
      isPageScript: (url) => url.includes(PAGE_MODULE),
    },
    warn: (text) => config.logger.warn(text),
    readRouteTable: () => readRouteTable(server),
    createLocator: () => createSourceLocator(server, root, () => renderers.runners(startOffset)),
    mayShow: (path) => vite.isFileLoadingAllowed(environments.client.config, path),
  }
}
