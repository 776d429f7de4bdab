// Asks whichever framework runs in this Vite for its routes.
import { existsSync } from 'node:fs'
import { resolve } from 'pathe'
import type { ViteDevServer } from 'vite'
import { openSourceTree } from '../../analysis/modules/source-tree.ts'
import { listSvelteKitRoutes } from '../../analysis/routes/tables/folders.ts'
import { listNuxtRoutes } from '../../analysis/routes/tables/nuxt.ts'
import { readServerBuild } from '../../analysis/routes/tables/react-router.ts'
import { createTable } from '../../analysis/routes/tables/table.ts'
import { listTanStackRoutes } from '../../analysis/routes/tables/tanstack.ts'
import type { RouteTable } from '../../core/routes.ts'
import { listDependencies } from '../../analysis/modules/dependencies.ts'
import { isNuxt, projectRoot } from './environment.ts'

const toBase = (path: string): string => path.replace(/\/?$/, '/')

async function loadVirtualModule({ environments }: ViteDevServer, name: string): Promise<string> {
  const { pluginContainer } = environments.client
  const resolved = await pluginContainer.resolveId(name)
  const loaded = resolved && (await pluginContainer.load(resolved.id))
  return (typeof loaded === 'string' ? loaded : loaded?.code) ?? ''
}

export async function readRouteTable(server: ViteDevServer): Promise<RouteTable | undefined> {
  const { config } = server
  const root = projectRoot(config)
  const openTree = () => openSourceTree(root, config.resolve.alias)

  if (isNuxt(config)) {
    const routes = listNuxtRoutes(await loadVirtualModule(server, '#build/routes')).filter(({ file }) =>
      existsSync(file),
    )
    // Vite's base is that of Nuxt's assets.
    return createTable(root, toBase(config.base.replace(/[^/]+\/$/, '')), routes)
  }

  if (config.plugins.some(({ name }) => name === 'react-router:virtual-modules')) {
    const code = await loadVirtualModule(server, 'virtual:react-router/server-build')
    // This config is as it was at the start, so the module has the last word.
    const { appDirectory = root, routes: known = {} } =
      Reflect.get(config, '__reactRouterPluginContext')?.reactRouterConfig ?? {}
    const findFile = (id: string): string => resolve(appDirectory, known[id]?.file ?? id)
    const { basename, routes } = readServerBuild(openTree(), code, findFile)
    return createTable(root, toBase(basename), routes)
  }

  const svelteKit = config.plugins.find(({ name }) => name === 'vite-plugin-sveltekit-setup')
  if (svelteKit) {
    const { files, paths } = svelteKit.api?.options?.kit ?? svelteKit.api?.options ?? {}
    return createTable(
      root,
      toBase(paths?.base ?? ''),
      listSvelteKitRoutes(resolve(root, files?.routes ?? 'src/routes')),
    )
  }

  const hasTanStack = listDependencies(root).some((name) => /^@tanstack\/\w+-(router|start)$/.test(name))
  return hasTanStack ? createTable(root, config.base, listTanStackRoutes(openTree())) : undefined
}
