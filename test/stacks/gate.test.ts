// The route check by a route table, on an app with TanStack Router and no server render.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { markedFindings, summarize } from '../support/markers.ts'
import { freePort, start } from '../support/processes.ts'
import { useStack } from './driver.ts'

const stack = useStack('gate', ['vite'])
const read = (file) => readFileSync(join(stack.directory, file), 'utf8')
const write = (file, text) => writeFileSync(join(stack.directory, file), text)
const cli = (...args) => stack.run('prefetch-guard', ...args)

const ROUTES = [
  '/account/**',
  '/exit',
  '/leave',
  '/live',
  '/notices',
  '/orders/**',
  '/posts/**',
  '/report',
  '/settings/**',
]
const allBut = (...kept) => ROUTES.filter((glob) => !kept.includes(glob))
const only = (...kept) => allBut(...kept).map((glob) => `--exclude=${glob}`)

async function check(...args) {
  const { status, stdout, output } = await cli('check', '--json', `--url=${stack.origin}`, ...args)
  expect(stdout, output).toMatch(/^{/)
  const report = JSON.parse(stdout)
  const statuses = Object.fromEntries(report.routes?.map((each) => [each.route, each.status]) ?? [])
  return { ...report, status, output, statuses, all: [...report.audits, ...(report.navigations ?? [])] }
}

test('every route and every fetch is accounted for, and no link that acts is followed', async () => {
  const { routes, all, status, output, errors } = await check('--exclude=/leave', '--exclude=/account/*', '--navigate')
  expect(routes.map(({ route, status: own, urls }) => [route, own, ...urls].join(' '))).toEqual([
    '/ checked /',
    ...['a', 'b', 'c'].map((name) => `/account/${name} not-checked`),
    '/exit not-checked',
    '/leave not-checked',
    '/live checked /live',
    '/notices checked /notices',
    '/orders/$id not-checked',
    '/posts/$slug checked /posts/anchors /posts/2024',
    '/report checked /report',
    '/settings checked /settings/profile',
    '/settings/profile checked /settings/profile',
  ])
  const findings = all.flatMap((audit) => audit.findings)
  const marks = ['src/pages.tsx', 'src/posts.tsx'].flatMap((file) => markedFindings(stack.directory, file))
  expect([...new Set(summarize(findings.filter(({ rule }) => rule !== 'unchecked-route')))]).toEqual(marks.sort())
  expect(findings.filter(({ rule }) => rule === 'unchecked-route')).toMatchObject([
    { cause: 'no-url', location: { file: 'src/pages.tsx' } },
  ])
  expect(
    all.find(({ from }) => from === '/'),
    'a click, with a pending view',
  ).toMatchObject({ route: '/report', findings: [{ queryKey: ['totals'] }] })
  expect(all.flatMap(({ exempt = [] }) => exempt.map(({ queryKey, reason }) => `${queryKey}: ${reason}`))).toEqual([
    'live: It had data, and refreshed it.',
    'notices: Its hook was enabled, or got this key, after the first render.',
  ])
  expect([status, errors, output]).toEqual([1, 5, expect.stringContaining('5 errors. 7 of 13 routes checked.')])
  expect(read('node_modules/requests.log')).not.toMatch(/^\/(exit|user_logout|orders|account|leave)/m)
})

test('shards split the table, and a baseline from their merge holds for any URL of a route', async () => {
  for (const index of [1, 2]) {
    const flags = [`--url=${stack.origin}`, `--shard=${index}/2`, ...only('/posts/**', '/orders/**')]
    write(`shard-${index}.json`, (await cli('check', '--json', ...flags)).stdout)
  }
  const merged = await stack.run(
    'env',
    'PREFETCH_GUARD_UPDATE=1',
    'prefetch-guard',
    'merge',
    'shard-*.json',
    '--baseline=known.json',
  )
  expect([merged.status, merged.output]).toEqual([0, expect.stringContaining('2 of 13 routes checked')])
  expect(JSON.parse(read('known.json')).entries).toMatchObject([
    { in: '/orders/$id', rule: 'unchecked-route' },
    { in: '/posts/$slug', queryKey: ['post', '*'] },
  ])
  expect((await check('/', '/posts/cleats?utm=1', '--baseline=known.json')).status).toBe(0)
  const { status, all } = await check('--baseline=known.json', ...only('/orders/**', '/account/**'))
  expect([status, all.flatMap(({ findings }) => findings.map(({ cause }) => cause))]).toEqual([
    1,
    Array(3).fill('turned-away'),
  ])
})

test('--changed checks the routes that import a changed file, and finds their URLs on others', async () => {
  write('.gitignore', 'node_modules\n*.json\n')
  const git = (...args) => stack.run('git', '-c', 'user.name=test', '-c', 'user.email=', ...args)
  for (const command of [['init'], ['add', '.'], ['commit', '-m', 'App']]) await git(...command)
  appendFileSync(join(stack.directory, 'src/posts.tsx'), '\n')
  const { statuses, errors } = await check('--changed')
  expect([Object.entries(statuses).filter(([, status]) => status !== 'unchanged'), errors]).toEqual([
    [['/posts/$slug', 'checked']],
    2,
  ])
  expect((await cli('check', `--url=${stack.origin}`, '--changed', 'nowhere')).output).toContain('Git could not tell')
})

test('a rotating cookie keeps its session, and one that is lost is said to be', async () => {
  const signIn = (name) => {
    write(`${name}.json`, JSON.stringify({ cookies: [{ name: 'session', value: `${name}-0`, domain: 'localhost' }] }))
    return `--as=${name}=${name}.json`
  }
  expect(await check(signIn('ada'), ...only('/account/**'))).toMatchObject({
    status: 0,
    statuses: { '/account/c': 'checked' },
  })
  const { status, problems } = await check(signIn('grace'), '/', '/account/a', '/leave')
  expect([status, problems]).toEqual([2, [expect.stringContaining('The session of grace was lost: /account/a')]])
})

test('a browser that dies is named, and what was found is kept', async () => {
  write('browser.sh', `#!/bin/sh\necho $$ > browser.pid\nexec '${process.env.CHROME_PATH}' "$@"`)
  await stack.run('chmod', '+x', 'browser.sh')
  const command = [
    'node_modules/.bin/prefetch-guard',
    'check',
    `--url=${stack.origin}`,
    '--workers=1',
    '/',
    '/posts/a',
    '/live',
  ]
  const running = start(command, { cwd: stack.directory, env: { CHROME_PATH: join(stack.directory, 'browser.sh') } })
  await running.waitFor('[2/3]')
  process.kill(-Number(read('browser.pid')), 'SIGKILL')
  const { status, output } = await running.finished
  expect([status, output]).toEqual([2, expect.stringMatching(/Checked 2 pages: 1 error\.[^]*The browser died/)])
})

test('check() loads through require, runs the start command, prints nothing, and stops when it is aborted', async () => {
  const url = `http://localhost:${await freePort()}`
  write(
    'script.cjs',
    `const { check } = require('vite-plugin-prefetch-guard/check')
    require('vite-plugin-prefetch-guard/react')
    const options = { urls: ['/'], url: '${url}', start: 'vite --bypass-lock --port ${new URL(url).port}' }
    const answers = () => fetch(options.url).then(() => true, () => false)
    async function main() {
      const results = [(await check(options)).passed, await answers()]
      const controller = new AbortController()
      const aborted = check({ ...options, urls: ['/live'], signal: controller.signal }).catch((error) => error.name)
      while (!(await answers()));
      controller.abort()
      results.push(await aborted, await answers(), await check({ timeout: '1' }).catch((error) => error.message))
      console.log(JSON.stringify(results))
    }
    main()`,
  )
  const { output } = await stack.run('node', '--no-experimental-require-module', 'script.cjs')
  expect(output).toMatch(/^\[/)
  expect(JSON.parse(output)).toEqual([
    true,
    false,
    'AbortError',
    false,
    expect.stringContaining('"timeout" must be a whole number'),
  ])
})

test('testRoutes() gives each route a test, loads only those that run, and is never green unchecked', async () => {
  const options = JSON.stringify({ url: stack.origin, exclude: allBut('/posts/**', '/orders/**', '/report') })
  write(
    'routes.test.ts',
    `import { testRoutes } from 'vite-plugin-prefetch-guard/routes'\nawait testRoutes(${options})`,
  )
  write('node_modules/requests.log', '')
  const flags = ['--reporter=junit', '--outputFile=node_modules/junit.xml', '-t', 'posts|live|^/$']
  const { status, stdout } = await stack.run('env', 'GITHUB_ACTIONS=true', 'vitest', 'run', ...flags)
  const cases = [...read('node_modules/junit.xml').matchAll(/<testcase [^>]* name="(.+?)"[^>]*>\s*(<\w+)?/g)]
  const outcomes = Object.fromEntries(cases.map(([, name, child = 'passed']) => [name, child]))
  expect([status, outcomes]).toMatchObject([1, { '/': 'passed', '/posts/$slug': '<failure', '/live': '<skipped' }])
  expect(stdout).toMatch(/^::error file=src\/posts\.tsx,line=8,/m)
  expect(read('node_modules/requests.log')).not.toContain('/report')

  const withoutBrowser = await stack.run('env', 'CHROME_PATH=/nowhere', 'vitest', 'run')
  expect(withoutBrowser).toMatchObject({ status: 1, output: expect.stringContaining('Set CHROME_PATH') })
})
