import { basename, relative } from 'node:path'
import { watch } from 'chokidar'
import { normalize } from 'pathe'
import type { Watcher } from '../../dev-server/host.ts'
import { SOURCE_FILE } from '../../dev-server/source-changes.ts'
import { compilations } from './webpack-compilations.ts'
import { createDebugger } from '../../core/debug.ts'

const debug = createDebugger('next')

/** The bundler's watcher hears of a change when this one does. Turbopack does not tell when it has taken it in. */
const BUNDLER_LAG_MS = 300

export interface ProjectWatcher extends Watcher {
  /** Also watches a file of the app's that may lie outside the project, as in a workspace's package. */
  add(file: string): void
}

/** Watches the project's source files. Next.js compiles on demand, so any of them may be in use. */
export function watchProject(root: string, outputDirectory: string): ProjectWatcher {
  const isSource = (path: string): boolean => SOURCE_FILE.test(path) && !path.endsWith('.d.ts')
  const added = new Set<string>()
  const watcher = watch(root, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    followSymlinks: false,
    ignored: (path, stats) =>
      relative(root, path) !== '' &&
      (/^(\.|node_modules$)/.test(basename(path)) ||
        normalize(path) === outputDirectory ||
        (stats?.isFile() === true && !isSource(path))),
  })
  // Without a watcher, findings are only not marked as out of date.
  watcher.on('error', (error) => debug.caught('watch the project', error))
  return {
    onChange(listener) {
      for (const event of ['change', 'add', 'unlink'] as const) watcher.on(event, (path) => listener(normalize(path)))
    },
    isLoaded: isSource,
    expectDrop() {
      const at = Date.now()
      return () => Date.now() - at > BUNDLER_LAG_MS && !compilations().isBusy
    },
    remind: (file) => void watcher.emit('change', file),
    add(file) {
      if (!file.startsWith(`${root}/`) && !added.has(file)) watcher.add(file)
      added.add(file)
    },
  }
}
