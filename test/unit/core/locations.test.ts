import { expect, test } from 'vitest'
import { findCallingPackage, createLocator } from '../../../src/core/places/locations.ts'
import { getPackageName } from '../../../src/core/places/package-name.ts'
import { absolutePath, isDependency, relativePath } from '../../../src/core/places/paths.ts'

const [LIBRARY, APP] = [
  'http://localhost:5173/node_modules/.vite/deps/query.js?v=1',
  'http://localhost:5173/src/my%20page.tsx?t=2',
]

test.for([
  [
    'V8',
    `Error\n    at useQuery (${LIBRARY}:1:1)\n    at usePosts (${APP}:4:10)\n    at Array.map (<anonymous>)\n    at Object.Page (${APP}:9:3)\n    at render (${LIBRARY}:2:2)\n    at ${APP}:20:1`,
  ],
  ['Firefox', `useQuery@${LIBRARY}:1:1\nusePosts@${APP}:4:10\nPage@${APP}:9:3\nrender@${LIBRARY}:2:2\n@${APP}:20:1\n`],
  [
    'Safari',
    `useQuery@${LIBRARY}:1:1\nusePosts@${APP}:4:10\nmap@[native code]\nPage@${APP}:9:3\nrender@${LIBRARY}:2:2\nmodule code@${APP}:20:1`,
  ],
])("a %s stack gives the hook and its callers, and not the app's entry", ([, stack]) => {
  const locate = createLocator((frame) => (frame.file === APP ? frame : undefined))
  expect(locate({ stack })).toEqual([
    { file: APP, line: 4, column: 10, name: 'usePosts' },
    { file: APP, line: 9, column: 3, name: 'Page' },
  ])
})

test.for(['C:\\Program Files (x86)\\app\\a.tsx', '/home/me/app (copy)/(shop)/a.tsx', 'file:///C:/app/a.tsx'])(
  'a frame in %s is read whole',
  (file) => {
    expect(createLocator((frame) => frame)({ stack: `Error\n    at Page (${file}:9:3)` })).toEqual([
      { file, line: 9, column: 3, name: 'Page' },
    ])
  },
)

test.for([
  ['/app', '/app/src/a.tsx', 'src/a.tsx'],
  ['/repo/apps/web/', '/repo/packages/hooks/a.tsx', '../../packages/hooks/a.tsx'],
  ['/app', '/application/a.tsx', '../application/a.tsx'],
  ['C:/my app', 'c:\\my app\\src\\a.tsx', 'src/a.tsx'],
  ['C:\\mÿ app', 'file:///C:/m%C3%BF%20app/src/a.tsx', 'src/a.tsx'],
  ['C:/app', 'D:\\other\\a.tsx', 'D:/other/a.tsx'],
])('from %s, %s is %s', ([root, path, expected]) => {
  expect(relativePath(root, path)).toBe(expected)
  expect(relativePath(root, absolutePath(root, expected))).toBe(expected)
})

test('dependencies are known by either separator', () => {
  const files = ['C:\\app\\node_modules\\a\\b.js', 'c:\\tool\\b.js', 'C:\\tools\\b.js']
  expect(files.map((file) => isDependency(file, 'C:/tool'))).toEqual([true, true, false])
})

const createStack = (...frames) => ({
  stack: ['Error', ...frames.map(([name, file]) => `    at ${name} (${file}:1:1)`)].join('\n'),
})
const installed = (name) => `/app/node_modules/${name}/dist/index.js`
const IN_PACKAGE = [
  ['recordRead', installed('vite-plugin-prefetch-guard')],
  ['useQuery', installed('@tanstack/react-query')],
  ['useUser', installed('auth-kit')],
]
const locateInApp = createLocator((frame) => (frame.file.includes('node_modules') ? undefined : frame))

test("a hook inside a package is at the app's call of that package", () => {
  const site = createStack(...IN_PACKAGE, ['Menu', '/app/menu.tsx'], ['renderWithHooks', installed('react-dom')])
  expect(locateInApp(site).map(({ name }) => name)).toEqual(['Menu'])
})

test.for([
  ['renderWithHooks', installed('react-dom')],
  ['commitHookEffectListMount', installed('react-dom')],
  ['setupStatefulComponent', installed('@vue/runtime-core')],
  ['O', '/app/node_modules/preact/dist/preact.mjs'],
])("the code that starts a render through %s is not the caller of a package's component", (renderer) => {
  const site = createStack(...IN_PACKAGE, renderer, ['render', installed('testing-kit')], ['test', '/app/a.test.tsx'])
  expect([locateInApp(site), findCallingPackage(site)]).toEqual([[], 'auth-kit'])
})

test.for([
  ['/app/node_modules/.pnpm/@a+b@1.0.0/node_modules/@a/b/dist/c.js', '@a/b'],
  ['C:\\app\\node_modules\\a\\node_modules\\b\\c.js', 'b'],
  ['http://localhost:5173/node_modules/.vite/deps/auth-kit.js?v=1', 'auth-kit'],
  ['http://localhost:5173/node_modules/.vite/deps/@a_b_react.js?v=1', '@a/b'],
  ['http://localhost:5173/node_modules/.vite/deps/chunk-5KQ2ZR7A.js?v=1', undefined],
  ['/app/src/deps/a.js', undefined],
])('%s is in the package %s', ([file, name]) => expect(getPackageName(file)).toBe(name))
