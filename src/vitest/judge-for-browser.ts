import type { BrowserCommandContext } from 'vitest/node'
import { formatLocation, type Locate } from '../audit/locations.ts'
import { createSourceLocator } from '../dev-server/source-locations.ts'
import { createSourceAnswers } from '../source/answers.ts'
import { CONTEXT_KEY, type RemoteVerdict, type TestRecord, type WorkerConfig } from './contract.ts'
import { judgeTest } from './judge-test.ts'

/** Judges a test from browser mode here, where the source and its maps are. */
export async function judgeForBrowser({ project }: BrowserCommandContext, test: TestRecord): Promise<RemoteVerdict> {
  const config: WorkerConfig = Reflect.get(project.getProvidedContext(), CONTEXT_KEY)
  const inSource = createSourceLocator(project.browser!.vite)
  const stacks: RemoteVerdict['stacks'] = {}
  const locate: Locate = (site) => {
    const path = inSource(site)
    for (const location of path) stacks[formatLocation(location)] ??= site!.stack!
    return path
  }
  const verdict = await judgeTest(test, config, { locate, source: createSourceAnswers(config.root) })
  return { ...verdict, stacks }
}
