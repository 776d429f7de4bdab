// The words that a project's source spells out. They are read from disk, so it does not matter what a run has loaded.
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs'
import { dirname, join } from 'pathe'
import { createDebugger } from '../../core/debug.ts'
import { jsTokens } from '../lazy.ts'

export interface SourceWords {
  app: Set<string>
  /** Those of tests, mocks and fixtures, which spell out data too. */
  tests: Set<string>
  hasSource: boolean
}

const debug = createDebugger('source')

const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/
const OUTPUT_FOLDER = /^(?:dist|build|out|coverage|public|storybook-static|playwright-report)$/
const TEST_NAME =
  /(?:^|[._-])(?:tests?|testing|specs?|e2e|cy|cypress|playwright|fixtures?|mocks?|seeds?|stories)(?:$|[._A-Z-])/
const TEST_IMPORT = /from ['"](?:vitest|msw|node:test|@playwright\/test|@testing-library\/|@faker-js\/|@jest\/)/
const IN_SOURCE_TESTS = 'import.meta.vitest'
/** tRPC and oRPC put the first four in every key, and an infinite query's data has the others. */
const LIBRARY_WORDS = ['input', 'type', 'query', 'infinite', 'pages', 'pageParams']

function addWords(code: string, jsx: boolean, words: Set<string>): void {
  for (const { type, value } of jsTokens()(code, { jsx })) {
    if (type === 'IdentifierName') words.add(value)
    if (!/String|Template/.test(type)) continue
    const text = value.slice(1, value.endsWith('${') ? -2 : -1)
    words.add(text)
    for (const segment of text.split(/[/?&=#]/)) words.add(segment)
    // `user-${id}` spells `user`.
    if (value.endsWith('${')) for (const word of text.split(/[^\p{L}\p{N}]+/u)) words.add(word)
  }
}

function addFile(path: string, isTest: boolean, words: SourceWords): void {
  const code = readFileSync(path, 'utf8')
  words.hasSource = true
  const testsStart = isTest || TEST_IMPORT.test(code) ? 0 : code.indexOf(IN_SOURCE_TESTS)
  const end = testsStart < 0 ? code.length : testsStart
  const jsx = /\.(?:jsx?|tsx)$/.test(path)
  addWords(code.slice(0, end), jsx, words.app)
  addWords(code.slice(end), jsx, words.tests)
}

function addFolder(folder: string, isTest: boolean, words: SourceWords, isRoot = false): void {
  const entries = readdirSync(folder, { withFileTypes: true })
  const isPackage = isRoot || entries.some(({ name }) => name === 'package.json')
  for (const entry of entries) {
    const { name } = entry
    const isSource = entry.isFile() && SOURCE_FILE.test(name)
    // React Router and Remix keep modules in `.server` and `.client`.
    const isHidden = /^\.(?!server$|client$)/.test(name) || name === 'node_modules'
    if (isHidden || (isPackage && OUTPUT_FOLDER.test(name)) || !(isSource || entry.isDirectory())) continue
    // A file's name may be a route's.
    for (const word of name.split('.')) words[isTest ? 'tests' : 'app'].add(word)
    const path = join(folder, name)
    try {
      ;(isSource ? addFile : addFolder)(path, isTest || TEST_NAME.test(name), words)
    } catch (error) {
      debug.caught(`read the words of ${path}`, error)
    }
  }
}

function findLinkedPackage(name: string, folder: string): string[] {
  const path = join(folder, 'node_modules', name)
  if (existsSync(path)) return [realpathSync(path)].filter((real) => !real.includes('node_modules'))
  return dirname(folder) === folder ? [] : findLinkedPackage(name, dirname(folder))
}

/** In a monorepo, keys and procedures are often another package's. */
function findLinkedPackages(root: string): string[] {
  try {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
    return Object.keys({ ...dependencies, ...devDependencies }).flatMap((name) => findLinkedPackage(name, root))
  } catch (error) {
    debug.caught(`list the dependencies of ${root}`, error)
    return []
  }
}

/** Names and texts count, and comments do not. */
export function readSourceWords(root: string): SourceWords {
  const words: SourceWords = { app: new Set(LIBRARY_WORDS), tests: new Set(), hasSource: false }
  const roots = new Set([realpathSync(root)])
  for (const folder of roots) {
    addFolder(folder, false, words, true)
    for (const linked of findLinkedPackages(folder)) roots.add(linked)
  }
  return words
}
