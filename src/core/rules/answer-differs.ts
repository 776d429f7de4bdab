import type { ShapeDifference } from '../comparison.ts'
import { reachedBrowser, getServerOrigin } from '../facts/history.ts'
import { listPaths, MARK_PERSONAL } from '../phrases.ts'
import { defineRule, type QueryCheck } from '../rule.ts'
import { nameQueryFunction, phrase } from '../wording.ts'
import { checkLeak } from './private-data.ts'

function describeShape({ path, sent, expected }: ShapeDifference): string {
  return sent === 'absent' ? `\`${path}\` is absent` : `\`${path}\` is ${sent}, not ${expected}`
}

const checkAnswer: QueryCheck = (query, load) => {
  const fault = query.compared?.fault
  if (!fault || !reachedBrowser(query) || checkLeak(query, load)) return undefined
  const hook = [...query.server.reads, ...query.browser.reads].find(({ site }) => site)?.site
  const site = getServerOrigin(query)?.site ?? hook

  if (fault.kind === 'shape') {
    return {
      site,
      cause: 'shape',
      summary: phrase`The server's answer to ${query} has another structure than the hook's query function returns: ${fault.differences.map(describeShape).join(', ')}.`,
      detail: 'The component gets one structure at first, and the other after a refetch.',
      fix: phrase`Give the prefetch the hook's own query function for ${query}, from one options object that both use. If they are different data, give them different keys.`,
    }
  }
  if (fault.kind !== 'guest') return undefined
  const leave = `remove the prefetch and give the query ${MARK_PERSONAL}, which leaves it to the browser`
  return {
    site,
    cause: 'visitor',
    summary: phrase`The server sent a signed-in visitor the guest's answer to ${query}, and nothing fetched it again.`,
    detail: `Their own differs at ${listPaths(fault.paths)}.`,
    fix:
      load.comparison?.caching === 'shared'
        ? `A shared cache keeps this page, so do not pass the cookie on: ${leave}.`
        : phrase`Pass the visitor's cookie on when the server runs the ${nameQueryFunction(query)}, and send the page with \`Cache-Control: private\`. Or ${leave}.`,
  }
}

export const answerDiffers = defineRule({
  id: 'answer-differs',
  severity: 'warn',
  checks: { delivery: checkAnswer },
  needsVisitors: true,
})
