import * as vitest from 'vitest'
import * as browser from 'vitest/browser'
import { formatLocation, type Locate } from '../../core/places/locations.ts'
import { withStack } from '../../runtime/probe/site.ts'
import { JUDGE_COMMAND, type RemoteVerdict, type TestRecord } from './contract.ts'
import type { Trace } from './failure.ts'
import { guardTests } from './guard-tests.ts'
import { judgeTest } from './judge-test.ts'

// The module's types come from the browser provider, which this package does not depend on.
const { commands } = browser as unknown as {
  commands: Record<typeof JUDGE_COMMAND, (test: TestRecord) => Promise<RemoteVerdict>>
}

guardTests(vitest, async (test, config) => {
  // Only the server has the source. A test that can be passed without it makes no trip there.
  let needsSource = false
  const locate: Locate = (site) => {
    needsSource ||= site !== undefined
    return []
  }
  const verdict = judgeTest(test, config, { locate })
  if (!needsSource) return { ...verdict, trace: () => [] }

  const { stacks, ...located } = await commands[JUDGE_COMMAND]({
    ...test,
    events: test.events.map(withStack),
    navigations: test.navigations.map((segment) => ({ ...segment, events: segment.events.map(withStack) })),
    expected: test.expected.map(withStack),
  })
  // Vitest maps the stack of an error from a browser, so the error must carry the frames as they were.
  const trace: Trace = ([first]) =>
    (first && stacks[formatLocation(first)])
      ?.split('\n')
      .filter((line) => line.includes('://') && !line.includes('/node_modules/')) ?? []
  return { ...located, trace }
})
