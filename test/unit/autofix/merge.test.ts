import { expect, test } from 'vitest'
import { mergeEdits, pickMergeable } from '../../../src/autofix/merge.ts'
import { fixesFor, startApp } from '../../support/fixes.ts'

const POST = 'context.queryClient.prefetchQuery(postQuery(params.id))'
const PAGE = `
  const { id } = Route.useParams()
  §1useSuspenseQuery(userQuery(1))
  §2useSuspenseQuery(tagsQuery(id))`
const loader = (body) => `loader: async ({ context, params }) => {\n  ${body}\n},`

function merge(files, options?) {
  const picked = pickMergeable(fixesFor(files, options).allEdits)
  const [file] = mergeEdits(picked)
  return { count: picked.length, text: Buffer.from(file.after).toString() }
}

const [TAGS, USER] = ['tagsQuery(params.id)', 'userQuery(1)'].map((one) => `context.queryClient.prefetchQuery(${one})`)
const LINES = `await Promise.all([\n      ${POST},\n      ${TAGS},\n      ${USER},\n    ])`

test.each([
  ['one prefetch', `await ${POST}`, LINES],
  ['a list of lines', `await Promise.all([\n    ${POST},\n  ])`, LINES],
  ['a list on one line', `await Promise.all([${POST}])`, `await Promise.all([${POST}, ${TAGS}, ${USER}])`],
  ['a prefetch that streams', `void ${POST}`, `void ${POST}\n    void ${TAGS}\n    void ${USER}`],
])('two prefetches merge beside %s', (_, body, expected) => {
  const { count, text } = merge(startApp(loader(body), PAGE))
  expect([count, text]).toEqual([2, expect.stringContaining(`{\n    ${expected}\n  },`)])
})

test('merged edits keep imports sorted, and the line ends and byte-order mark of the file', () => {
  const files = startApp(loader(`await ${POST}`), 'return <Side />', '')
  files['side.tsx'] =
    `import { tagsQuery, userQuery } from './queries'\nexport const Side = () => [§1useQuery(userQuery(1)), §2useQuery(tagsQuery('a'))]`
  files['routes/post.tsx'] = `\uFEFFimport { Side } from '../side'\n${files['routes/post.tsx']}`.replaceAll(
    '\n',
    '\r\n',
  )
  const { text } = merge(files)
  expect(text).toMatch(/^\uFEFFimport[^]*import \{ postQuery, tagsQuery, userQuery \} from/)
  expect(text).not.toMatch(/[^\r]\n/)
})

test.each([
  ['each would make the loader', startApp('', PAGE), {}],
  ['each would await a statement of its own', startApp(loader('await requireUser()'), PAGE), {}],
  ['a last item has no comma', startApp(loader(`await Promise.all([\n    ${POST}\n  ])`), PAGE), {}],
  [
    'together they may leave a name unused',
    startApp(
      loader(`${['§1', '§2', ''].map((mark) => `void ${POST.replace('prefetch', `${mark}$&`)}`).join('\n  ')}`),
      'return null',
    ),
    { rule: 'unused-prefetch' },
  ],
])('the second edit waits if %s', (_, files, options) => {
  expect([fixesFor(files, options).allEdits.length, merge(files, options).count]).toEqual([2, 1])
})
