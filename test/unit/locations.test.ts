import { expect, test } from 'vitest'
import { createLocator } from '../../src/audit/locations.ts'
import { absolutePath, isDependency, relativePath } from '../../src/audit/paths.ts'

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
