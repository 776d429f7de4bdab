import { stripVTControlCharacters } from 'node:util'
import fc from 'fast-check'
import { marked } from 'marked'
import { expect, test } from 'vitest'
import { formatAnnotation, formatJobSummary } from '../../../src/reporters/github.ts'
import { groupAsMarkdown } from '../../../src/reporters/markdown.ts'
import { summarizeRun } from '../../../src/reporters/run-summary.ts'
import { at, begin, dehydrate, end, getFindings, loadFetch } from '../../support/events.ts'
import { hostileText } from '../../support/hostile-text.ts'

/** A finding with the text in its key, its error and its file's name. */
function findingWith(text) {
  const key = ['search', text]
  return getFindings({
    server: [begin(key, { site: at(`file${text}`) }), end(key, { error: text }), dehydrate([])],
    browser: [loadFetch(key)],
  })[0]
}

/** Checks that hostile text gives output of the same structure as plain text does. */
function expectInert(structureOf) {
  fc.assert(
    fc.property(
      hostileText,
      (text) => void expect(structureOf(findingWith(text), text)).toEqual(structureOf(findingWith('plain'), 'plain')),
    ),
    { seed: 11, numRuns: 300 },
  )
}

const tagsOf = (markdown) => marked.parse(markdown).match(/<[^>]*>/g)

test('in the terminal', () => {
  expectInert((finding, text) => {
    const [block] = summarizeRun(
      [{ kind: 'test', name: text, file: 'a.test.ts', findings: [finding] }],
      () => undefined,
    ).blocks
    // oxlint-disable-next-line no-control-regex -- the plugin's own colours are the only escape sequences allowed
    const uncoloured = block.replace(/\u001b\[\d+m/g, '')
    return {
      active: uncoloured.match(/[\p{Cc}\u202e]|##\[|^\s*::/gmu),
      stripped: stripVTControlCharacters(uncoloured) === uncoloured,
    }
  })
})

test('in a GitHub command', () => {
  expectInert((finding) => {
    const [, properties, message] = formatAnnotation(finding, '/repo', '/repo').match(
      /^::error ([^:\p{Cc}]*)::(\P{Cc}*)$/u,
    )
    return {
      names: properties.split(',').map((property) => property.split('=')[0]),
      lines: message.split('%0A').length,
    }
  })
})

test('in the job summary', () => expectInert((finding) => tagsOf(formatJobSummary([[finding]], 'One error.'))))

test('in a finding copied as Markdown', () => {
  expectInert((finding, text) => tagsOf(groupAsMarkdown([finding], `/${text}`, { firstLine: 1, lines: [text] })))
})
