// The docs' examples are compiled against the installed library, so that they cannot outlive what they name.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as library from '@tanstack/react-query'
import { lexer, walkTokens } from 'marked'
import { expect, onTestFinished, test } from 'vitest'
import { scratchCopy } from '../support/dev-server.ts'
import { ROOT, run } from '../support/processes.ts'

const LIBRARY = "import('@tanstack/react-query')"
const PRELUDE = `
${Object.keys(library)
  .map((name) => `declare const ${name}: typeof ${LIBRARY}.${name}`)
  .join('\n')}
type QueryClient = ${LIBRARY}.QueryClient
declare const queryClient: QueryClient
declare const query: ${LIBRARY}.UseQueryResult
declare const prefetchGuard: typeof import('vite-plugin-prefetch-guard').default
`

/** An example leaves out the app around it, with the types of its data, and the packages of other stacks are not installed. */
const LEFT_OUT =
  /on type 'Screen'|Cannot find name '(?!use\w*Quer|\w*[hH]ydrat)|No value exists in scope|type '(unknown|{})'|Cannot find module '(?!vite-plugin-prefetch-guard|@tanstack\/react-query')/

/** The lines of an example that is part of a function are put into one. */
function asModule(code) {
  const imports = code.match(/^import .*/gm) ?? []
  const isWhole = /^(export|declare) /m.test(code)
  return isWhole
    ? code
    : `${imports.join('\n')}\nexport async function example() {\n${code.replace(/^import .*/gm, '')}\n}`
}

function examplesIn(markdown) {
  const examples = []
  walkTokens(lexer(markdown), ({ type, lang, text }) => {
    if (type === 'code' && /^[jt]sx?$/.test(lang)) examples.push(text)
    if (type === 'codespan') examples.push(...(text.match(/(?<![\w./-])(queryClient|query)\.\w+/g) ?? []))
  })
  return examples.map(asModule)
}

test('every example compiles, and one that names what the library has removed would not', async () => {
  const pages = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'))
  const texts = Object.fromEntries(
    ['README.md', ...pages.map((name) => `docs/${name}`)].map((page) => [page, readFileSync(join(ROOT, page), 'utf8')]),
  )
  const files = scratchCopy(undefined, 'examples')
  onTestFinished(files.remove)
  for (const [page, text] of Object.entries({ ...texts, planted: 'Write `use(query.promise)`.' }))
    examplesIn(text).forEach((code, index) => files.write(`${page}/${index}.tsx`, code))
  files.write('prelude.d.ts', PRELUDE)
  const compilerOptions = {
    module: 'preserve',
    target: 'es2023',
    jsx: 'react-jsx',
    types: ['node', 'vite/client'],
    noImplicitAny: false,
    skipLibCheck: true,
    noEmit: true,
  }
  files.write('tsconfig.json', JSON.stringify({ compilerOptions }))

  const { stdout } = await run(['node', join(ROOT, 'node_modules/typescript/bin/tsc'), '--pretty', 'false'], {
    cwd: files.root,
  })
  const errors = stdout.split('\n').filter((line) => /^\S/.test(line) && !LEFT_OUT.test(line))
  expect(errors).toEqual([expect.stringMatching(/^planted.*Property 'promise' does not exist/)])
})
