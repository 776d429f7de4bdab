// Runs one check for a parent process, and ends when that lets go of it, or dies.
import { RouteCheck } from '../../check/open-check.ts'
import { resolveCheckOptions, type ResolvedCheckOptions } from '../../check/options.ts'
import { judgeRoutes } from '../../check/report/route-verdicts.ts'
import { getErrorMessage } from '../../core/text.ts'
import { isGitHubActions, publishToGitHub } from '../../reporters/github.ts'
import type { Request, Response, RouteTests } from './protocol.ts'

let options: ResolvedCheckOptions
let check: RouteCheck | undefined

async function testRoutes(only: string[] | undefined): Promise<RouteTests> {
  const conclusion = await check!.run(only)
  const { groups, headline, root, problems } = conclusion
  const annotations: string[] = []
  if (isGitHubActions()) publishToGitHub(groups, headline, root, (line) => annotations.push(line))
  return { verdicts: judgeRoutes(conclusion, options.maxWarnings), problems, annotations }
}

async function answer({ name, parameter }: Request): Promise<unknown> {
  if (name === 'check') return (await check!.run()).report
  if (name === 'listRoutes') return (await check!.listRoutes()) ?? null
  if (name === 'testRoutes') return testRoutes(parameter ?? undefined)
  options = resolveCheckOptions(parameter)
  check = new RouteCheck(options)
  return null
}

process.on('message', (request: Request) => {
  const send = (response: Response): unknown => process.connected && process.send!(response)
  answer(request).then(
    (result) => send({ result }),
    (error: unknown) => send({ error: check?.describeError(error) ?? getErrorMessage(error) }),
  )
})
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP'])
  process.once(event, () => void Promise.resolve(check?.close()).finally(() => process.exit()))
