import { expect } from 'vitest'

export const JSON_REPORTER = ['--reporter=json', '--outputFile=results.json']
export const REPORTED = { test: { outputFile: 'out/report.json' } }
const FAILS_OTHERWISE = {
  'expected in vain:': /expectFetch\(\['cart'\]\)[^]*helpers\.test\.tsx:\d+:\d+/,
  'a fault in the probe:': /fault of its own.*planted fault/,
}

/** Holds each test to its title: the findings after the colon, and a failure for those that are errors. Returns their number. */
export function expectVerdicts(suite) {
  const files = suite.readJson('results.json').testResults
  const results = files.flatMap((file) => file.assertionResults)
  const { version, audits } = suite.readJson('out/report.json')
  expect(version).toBe(1)
  expect(files.filter((file) => file.assertionResults.length === 0)).toEqual([])
  for (const { title, status, failureMessages } of results) {
    const findings = audits.find(({ name }) => name.split(' > ').at(-1) === title)?.findings ?? []
    const errors = findings.filter(({ severity }) => severity === 'error')
    expect(findings.map(({ rule, cause }) => ` ${rule}${cause ? `/${cause}` : ''}`).join(''), title).toBe(
      title.split(':')[1],
    )
    expect(status, `${title} ${failureMessages}`).toBe(
      errors.length > 0 || title in FAILS_OTHERWISE ? 'failed' : 'passed',
    )
    for (const { location } of errors.filter(({ location }) => location))
      expect(failureMessages.join()).toContain(`${location.file}:${location.line}:${location.column}`)
    if (title in FAILS_OTHERWISE) expect(failureMessages.join()).toMatch(FAILS_OTHERWISE[title])
  }
  return results.length
}
