import type { BrowserCommandContext } from 'vitest/node'
import { formatLocation, type Locate } from '../../core/places/locations.ts'
import { createSourceLocator } from '../vite/source-locations.ts'
import { CONTEXT_KEY, type RemoteVerdict, type TestRecord, type WorkerConfig } from './contract.ts'
import { judgeTest } from './judge-test.ts'
import { sourceTools } from './source-tools.ts'

/** Judges a test from browser mode here, where the source and its maps are. */
export function judgeForBrowser({ project }: BrowserCommandContext, test: TestRecord): RemoteVerdict {
  const config: WorkerConfig = Reflect.get(project.getProvidedContext(), CONTEXT_KEY)
  const inSource = createSourceLocator(project.browser!.vite)
  const stacks: RemoteVerdict['stacks'] = {}
  const locate: Locate = (site) => {
    const path = inSource(site)
    for (const location of path) stacks[formatLocation(location)] ??= site!.stack!
    return path
  }
  const verdict = judgeTest(test, config, sourceTools(locate, config))
  return { ...verdict, stacks }
}
