import * as vitest from 'vitest'
import * as browser from 'vitest/browser'
import type { Location } from '../audit/finding.ts'
import type { Locate } from '../audit/locations.ts'
import { LOCATE_COMMAND } from './contract.ts'
import type { Trace } from './failure.ts'
import { guardTests } from './guard-tests.ts'

// The module's types come from the browser provider, which this package does not depend on.
const { commands } = browser as unknown as {
  commands: Record<typeof LOCATE_COMMAND, (stacks: string[]) => Promise<Location[][]>>
}

// Only the server has the source maps. Each pass shows which stacks the next one needs.
guardTests(vitest, async (_, work) => {
  const located = new Map<string, Location[]>()
  // Vitest maps the stack of an error from a browser, so the error must carry the frames as they were.
  const trace: Trace = ([first]) => {
    const [stack = ''] = [...located].find(([, locations]) => locations[0] === first) ?? []
    return stack.split('\n').filter((line) => line.includes('://') && !line.includes('/node_modules/'))
  }
  for (;;) {
    const wanted = new Set<string>()
    const locate: Locate = (site) => {
      const stack = site?.stack
      if (stack && !located.has(stack)) wanted.add(stack)
      return (stack && located.get(stack)) || []
    }
    const result = work(locate, trace)
    if (wanted.size === 0) return result
    const stacks = [...wanted]
    const answers = await commands[LOCATE_COMMAND](stacks)
    stacks.forEach((stack, index) => located.set(stack, answers[index] ?? []))
  }
})
