import { expect, test } from 'vitest'
import { resolveOptions } from '../../../src/core/options.ts'

test.for([
  [{ ignored: [] }, `The option "ignored" is not known. The valid names are 'ignore', 'rules',`],
  [{ rules: { missing: 'off' } }, `The option "rules.missing" is not known. The valid names are 'answer-differs',`],
  [
    { rules: { waterfall: 'warning' } },
    `The option "rules.waterfall" must be one of 'error', 'warn', 'off', but is "warning".`,
  ],
  [{ rules: ['waterfall'] }, 'The option "rules" must be an object, but is Array.'],
  [
    { ignore: ['account'] },
    `The option "ignore.0" must be a query key, such as ['account'], or { queryKey }, but is "account".`,
  ],
  [{ ignore: [{ exact: true }] }, 'The option "ignore.0.queryKey" is required.'],
  [{ ignore: [{ queryKey: [], rules: ['x'] }] }, `The option "ignore.0.rules.0" must be one of 'answer-differs',`],
  [{ overlay: { position: 'left' } }, `The option "overlay.position" must be one of 'bottom-left',`],
  [{ overlay: 'off' }, 'The option "overlay" must be true, false or { position }, but is "off".'],
  [{ test: { scope: 'some' } }, `The option "test.scope" must be one of 'all', 'hydrated', but is "some".`],
  [{ maxPrefetchBytes: 0 }, 'The option "maxPrefetchBytes" must be at least 1, but is 0.'],
  [{ include: 5 }, 'The option "include" must be a glob, a RegExp or an array of them, but is 5.'],
  [null, 'The argument must be an object, but is null.'],
])('%j is refused', ([options, message]) => expect(() => resolveOptions(options)).toThrow(message))

test('defaults are filled in, and both forms of ignore entry become one', () => {
  expect(resolveOptions({ ignore: [['a', { b: undefined }], { queryKey: ['c'], exact: true }] })).toEqual({
    overlay: { position: 'bottom-left' },
    settings: {
      ignore: [{ queryKey: ['a', {}] }, { queryKey: ['c'], exact: true }],
      rules: {},
      maxPrefetchBytes: 128_000,
      maxPageBytes: 512_000,
    },
    test: {},
  })
  expect(resolveOptions({ overlay: false }).overlay).toBe(false)
})
