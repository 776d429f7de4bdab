import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { TestInfo } from '@playwright/test'
import type { QueryKey } from '../../core/events.ts'
import { groupBy } from '../../core/group-by.ts'
import { formatKey } from '../../core/keys/format.ts'
import { covers } from '../../core/keys/match.ts'
import { redactKey, redactText } from '../../core/keys/redact.ts'
import { formatLocation } from '../../core/places/locations.ts'
import { getRuleMeta } from '../../core/registry.ts'
import type { TestedLoad } from '../../dev-server/check-protocol.ts'
import { formatPlace, formatTitle } from '../../reporters/groups.ts'
import { prefixSource } from '../../core/keys/prefix.ts'
import { summarizeRun } from '../../reporters/run-summary.ts'
import { heading } from '../../reporters/terminal.ts'
import { inert } from '../../core/text.ts'
import { FAILURE_NAME } from '../vitest/contract.ts'
import type { Load } from './page-log.ts'
import { findPlugin } from './find-plugin.ts'

export interface Allowances {
  allowed: QueryKey[]
  expected: { key: QueryKey }[]
}

function annotate({ annotations }: TestInfo, text: string): void {
  const description = inert(redactText(text))
  if (!annotations.some((each) => each.description === description))
    annotations.push({ type: 'prefetch-guard', description })
}

/** Each worker is a process, and the run's output folder is all that they share. Playwright empties it for each run. */
function sayOnce({ project }: TestInfo, text: string): void {
  try {
    mkdirSync(project.outputDir, { recursive: true })
    writeFileSync(join(project.outputDir, '.prefetch-guard-said'), '', { flag: 'wx' })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return
  }
  console.warn(heading(text))
}

async function ask(loads: Load[], allowed: QueryKey[], baseURL: string | undefined): Promise<TestedLoad[]> {
  const plugin = await findPlugin(loads[0]!.url, baseURL)
  return plugin.ask('loads', { requests: loads.map(({ request }) => request!), allowed })
}

function failure(lines: string[]): Error {
  const error = new Error(lines.join('\n\n'))
  // Our frames would hide the finding's code frame, and Playwright takes any line with a position for one.
  return Object.assign(error, { name: FAILURE_NAME, stack: '' })
}

function errorLines(tested: TestedLoad[]): string[] {
  const excerpts = new Map(tested.flatMap((each) => each.excerpts))
  const audits = tested.map(({ audit }) => ({
    ...audit,
    findings: audit.findings.filter(({ severity }) => severity === 'error'),
  }))
  const { groups, blocks } = summarizeRun(audits, (location) => excerpts.get(formatLocation(location)))
  const fetched = groups.flat().find((finding) => getRuleMeta(finding).reportsFetch)
  const hint = fetched && `If this test means to fetch, call \`allowFetch(${prefixSource(fetched.queryKey)})\` in it.`
  return hint ? [...blocks, inert(hint)] : blocks
}

/** Annotates the test with its pages' warnings, and throws their errors. */
export async function judgeTest(
  loads: Load[],
  { allowed, expected }: Allowances,
  testInfo: TestInfo,
  baseURL: string | undefined,
): Promise<void> {
  const guarded = loads.filter(({ request }) => request !== undefined)
  if (guarded.length === 0 && loads.length > 0) {
    const text = `No page from ${loads[0]!.url.origin} was checked, since the plugin does not run there. Run these tests against the dev server, with the plugin in its config.`
    annotate(testInfo, text)
    return sayOnce(testInfo, text)
  }
  const keys = [...allowed, ...expected.map(({ key }) => key)]
  const byOrigin = [...groupBy(guarded, ({ url }) => url.origin).values()]
  const tested = (await Promise.all(byOrigin.map((some) => ask(some, keys, baseURL)))).flat()

  for (const { url, request, runsNoScripts } of guarded) {
    if (tested.some((each) => each.request === request)) continue
    const why = runsNoScripts ? 'JavaScript is off' : 'it was left before it loaded the query library, or it loads none'
    annotate(testInfo, `${redactText(url.pathname)} was not checked: ${why}.`)
  }
  for (const { audit } of tested) {
    if (!audit.settled) annotate(testInfo, `${audit.name} was left before it went quiet, so findings may be missing.`)
    for (const notice of [...(audit.notices ?? []), ...(audit.faultyComments ?? [])])
      annotate(testInfo, `${audit.name}: ${notice}`)
    for (const finding of audit.findings.filter(({ severity }) => severity === 'warn'))
      annotate(testInfo, `${formatTitle(finding)} ${formatPlace(finding)}: ${finding.message} Fix: ${finding.fix}`)
  }
  const unmet = expected
    .filter(({ key }) => !tested.some(({ fetched }) => fetched.some((each) => covers(redactKey(key), each))))
    .map(({ key }) =>
      inert(`expectFetch(${formatKey(key)}): no page fetched a query with that key prefix as it loaded.`),
    )
  const lines = [...errorLines(tested), ...unmet]
  if (lines.length > 0) throw failure(lines)
}
