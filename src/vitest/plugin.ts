import type { Plugin, UserConfig } from 'vite'
import type {} from 'vitest/config'
import type { BrowserCommandContext, Vitest, VitestPluginContext } from 'vitest/node'
import type { Location } from '../audit/finding.ts'
import type { ResolvedOptions } from '../options.ts'
import { shared } from '../probe/global.ts'
import { isGitHubActions } from '../report/github.ts'
import { heading } from '../report/terminal.ts'
import { OWN_DIRECTORY } from '../dev-server/environment.ts'
import { createSourceLocator } from '../dev-server/source-locations.ts'
import { annotateFindingsOnce } from './annotate-once.ts'
import { LOCATE_COMMAND } from './contract.ts'
import { PrefetchGuardReporter } from './reporter.ts'

/** Each project has its own instance of the plugin, and a run has one reporter. */
const run = shared('vite-plugin-prefetch-guard:vitest', () => ({
  reporters: new WeakMap<Vitest['config'], PrefetchGuardReporter>(),
  guarding: false,
}))

function locateForBrowser({ project }: BrowserCommandContext, stacks: string[]): Location[][] {
  const locate = createSourceLocator(project.browser!.vite)
  return stacks.map((stack) => locate({ stack }))
}

function keyTransformCache(context: VitestPluginContext, { include, exclude }: ResolvedOptions): void {
  // Vitest 4 has only the experimental name, which Vitest 5 warns about.
  const define: VitestPluginContext['experimental_defineCacheKeyGenerator'] | undefined =
    Reflect.get(context, 'defineCacheKeyGenerator') ?? context.experimental_defineCacheKeyGenerator
  define?.(() => `prefetch-guard ${__VERSION__} ${String(include)} ${String(exclude)}`)
}

/** Filled in by the build. */
declare const __VERSION__: string

export function vitestPlugin(options: ResolvedOptions): Plugin {
  let hasProjects = false
  return {
    name: 'prefetch-guard:vitest',
    apply: 'serve',
    config({ test }): UserConfig | undefined {
      if (!process.env.VITEST) return undefined
      hasProjects = test?.projects !== undefined
      // An external setup file runs once in a worker, so under `--no-isolate` it would miss every file but the first.
      const inline = test?.server?.deps?.inline === true ? undefined : [/prefetch-guard\/dist\/setup\.js/]
      // This matters where the plugin is linked, and so is not under node_modules.
      const external = [/\/dist\/in-node\.js$/]
      return {
        test: { server: { deps: { inline, external } }, browser: { commands: { [LOCATE_COMMAND]: locateForBrowser } } },
      }
    },
    async configureVitest(context) {
      const { vitest, project } = context
      const setupFile = `${OWN_DIRECTORY}/${project.config.browser.enabled ? 'setup-browser' : 'setup'}.js`
      // Projects may share their config's arrays.
      project.config.setupFiles = [setupFile, ...project.config.setupFiles.filter((file) => file !== setupFile)]
      keyTransformCache(context, options)
      run.guarding = true

      const known = run.reporters.get(vitest.config)
      const reporter = known ?? new PrefetchGuardReporter(vitest)
      reporter.guard(project, options)
      if (known) return
      // Added from `config()`, it would replace the default reporter and be lost under `--reporter`.
      run.reporters.set(vitest.config, reporter)
      vitest.config.reporters.push(reporter)
      if (isGitHubActions()) await annotateFindingsOnce(vitest)
    },
    closeBundle() {
      if (!hasProjects || run.guarding) return
      hasProjects = false
      console.warn(
        heading(
          'No test was checked: no project has the plugin. Give the projects `extends: true`, or add it to their own plugins.',
        ),
      )
    },
  }
}
