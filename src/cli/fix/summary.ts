import colors from 'picocolors'
import type { Audit } from '../../audit/finding.ts'
import { plural } from '../../audit/phrases.ts'
import { inert } from '../../report/text.ts'
import type { Fixing } from './fixer.ts'

export function fixingLines({ kept, refused }: Fixing): string[] {
  const total = kept.length > 0 ? `--fix kept ${plural(kept.length, 'edit')}.` : '--fix changed nothing.'
  return [...kept.map((line) => colors.green(inert(line))), ...refused.map((line) => colors.yellow(inert(line))), total]
}

function diffLine(line: string): string {
  const text = line.split('\t').map(inert).join('\t')
  if (/^(---|\+\+\+|@@) /.test(line)) return colors.dim(text)
  return line.startsWith('+') ? colors.green(text) : line.startsWith('-') ? colors.red(text) : text
}

/** Each diff once, unindented, so that it can be handed to `patch`. */
export function dryRunLines(audits: Audit[]): string[] {
  const diffs = [...new Set(audits.flatMap(({ findings }) => findings.flatMap(({ diff }) => diff ?? [])))]
  return [
    ...diffs.map((diff) => diff.split(/\r?\n/).map(diffLine).join('\n')),
    diffs.length > 0
      ? `--fix would try ${plural(diffs.length, 'edit')}. Nothing was written.`
      : '--fix has no edit to try.',
  ]
}
