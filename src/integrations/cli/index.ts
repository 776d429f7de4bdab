#!/usr/bin/env node
import { existsSync } from 'node:fs'
import { constants } from 'node:os'
import { globSync } from 'tinyglobby'
import { RouteCheck } from '../../check/open-check.ts'
import type { ResolvedCheckOptions } from '../../check/options.ts'
import { readNamedBaseline } from '../../check/report/baseline.ts'
import { conclude, EXIT, type Conclusion } from '../../check/report/conclude.ts'
import { mergeShards } from '../../check/report/merge.ts'
import { redactText } from '../../core/keys/redact.ts'
import { getErrorMessage } from '../../core/text.ts'
import { Scrubber } from '../../core/visitors/secrets.ts'
import { isUpdatingBaseline } from '../../reporters/baseline/file.ts'
import { readExcerpt } from '../../reporters/excerpt.ts'
import { isGitHubActions, publishToGitHub } from '../../reporters/github.ts'
import { heading } from '../../reporters/terminal.ts'
import { HELP, parseArguments } from './arguments.ts'
import { Progress } from './progress.ts'

declare const __VERSION__: string

let check: RouteCheck | undefined
let isInterrupted = false

function merge(options: ResolvedCheckOptions): Conclusion {
  const baseline = options.baseline ? readNamedBaseline(options.baseline, options.cwd) : undefined
  if (!baseline && isUpdatingBaseline()) throw new Error('To write a baseline, merge needs its file in --baseline.')
  // Not every shell expands a pattern. One that matches nothing is reported as a missing file.
  const expand = (file: string): string[] => (existsSync(file) ? [] : globSync(file).sort())
  const files = options.urls.flatMap((file) => (expand(file).length > 0 ? expand(file) : file))
  return conclude(mergeShards(files, baseline !== undefined), {
    options,
    baseline,
    root: options.cwd,
    scrubber: new Scrubber(),
    getExcerpt: ({ file, line }) => readExcerpt(file, line),
  })
}

async function run(args: string[]): Promise<number> {
  const command = parseArguments(args)
  if (typeof command === 'string') {
    console.log(command === 'help' ? HELP : __VERSION__)
    return EXIT.clean
  }
  const { name, options, json } = command
  if (name === 'check') check = new RouteCheck(options, new Progress(process.stderr))
  const { report, text, groups, headline, root, exitCode } = check ? await check.run() : merge(options)
  const print = json ? console.error : console.log
  print(`\n${text}`)
  if (isGitHubActions()) publishToGitHub(groups, headline, root, print)
  if (json) console.log(JSON.stringify(report, undefined, 2))
  return exitCode
}

async function exit(code: number): Promise<void> {
  await check?.close()
  // A pipe has to take all the output first.
  process.stdout.write('', () => process.exit(code))
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => {
    isInterrupted = true
    void exit(128 + constants.signals[signal])
  })
}
const code = await run(process.argv.slice(2)).catch((error: unknown) => {
  const message = check?.describeError(error) ?? redactText(getErrorMessage(error).replace('[prefetch-guard] ', ''))
  if (!isInterrupted) console.error(heading(message))
  return EXIT.unaudited
})
if (!isInterrupted) await exit(code)
