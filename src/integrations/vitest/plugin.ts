import type { Plugin, UserConfig } from 'vite'
import type {} from 'vitest/config'
import type { Vitest, VitestPluginContext } from 'vitest/node'
import type { ResolvedOptions } from '../../core/options.ts'
import { shared } from '../../runtime/probe/global.ts'
import { isGitHubActions } from '../../reporters/github.ts'
import { heading } from '../../reporters/terminal.ts'
import { OWN_DIRECTORY } from '../vite/environment.ts'
import { annotateFindingsOnce } from './annotate-once.ts'
import { JUDGE_COMMAND } from './contract.ts'
import { judgeForBrowser } from './judge-for-browser.ts'
import { afterSetup, watchBeforeSpying } from './load-order.ts'
import { PrefetchGuardReporter } from './reporter.ts'
import { requireSupportedVitest } from './version.ts'

/** Each project has its own instance of the plugin, and a run has one reporter. */
const run = shared('vite-plugin-prefetch-guard:vitest', () => ({
  reporters: new WeakMap<Vitest['config'], PrefetchGuardReporter>(),
  guarding: false,
}))

function keyTransformCache(
  context: VitestPluginContext,
  { include, exclude }: ResolvedOptions,
  isParallel: boolean,
): void {
  // Vitest 4 has only the experimental name, which Vitest 5 warns about.
  const define: VitestPluginContext['experimental_defineCacheKeyGenerator'] | undefined =
    Reflect.get(context, 'defineCacheKeyGenerator') ?? context.experimental_defineCacheKeyGenerator
  define?.(() => `prefetch-guard ${__VERSION__} ${String(include)} ${String(exclude)} ${isParallel}`)
}

/** Filled in by the build. */
declare const __VERSION__: string

export function vitestPlugin(options: ResolvedOptions): Plugin {
  let hasProjects = false
  /** The setup files that Vitest starts together with the plugin's, and for each the plugin's. */
  const parallelSetup = new Map<string, string>()
  return {
    name: 'prefetch-guard:vitest',
    apply: (_, { command }) => command === 'serve' && Boolean(process.env.VITEST),
    config({ test, root }): UserConfig {
      requireSupportedVitest(root)
      hasProjects = test?.projects !== undefined
      // An external setup file runs once in a worker, so under `--no-isolate` it would miss every file but the first.
      const inline = test?.server?.deps?.inline === true ? undefined : [/prefetch-guard\/dist\/setup\.js/]
      // This matters where the plugin is linked, and so is not under node_modules.
      const external = [/\/dist\/in-node\.js$/]
      return {
        test: { server: { deps: { inline, external } }, browser: { commands: { [JUDGE_COMMAND]: judgeForBrowser } } },
      }
    },
    configResolved({ server }) {
      // In a DOM environment, Vite would refuse the setup file of a plugin that lies outside the workspace.
      server.fs.allow.push(OWN_DIRECTORY)
    },
    async configureVitest(context) {
      const { vitest, project } = context
      const setupFile = `${OWN_DIRECTORY}/${project.config.browser.enabled ? 'setup-browser' : 'setup'}.js`
      const others = project.config.setupFiles.filter((file) => file !== setupFile)
      // Projects may share their config's arrays.
      project.config.setupFiles = [setupFile, ...others]
      const isParallel = [vitest, project].some(({ config }) => config.sequence.setupFiles === 'parallel')
      if (isParallel) for (const file of others) parallelSetup.set(file, setupFile)
      keyTransformCache(context, options, isParallel)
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
    transform(code, id) {
      const watched = watchBeforeSpying(code, () => this.parse(code))
      const setupFile = parallelSetup.get(id)
      if (setupFile) return afterSetup(watched ?? code, setupFile)
      return watched && { code: watched, map: null }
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
