import { expect, test } from 'vitest'
import { compilations } from '../../../src/integrations/next/webpack-compilations.ts'

/** Returns a function that ends a compilation of these files. One with no code is in no chunk. */
function followedCompiler() {
  let done
  const unused = { tap() {} }
  compilations().follow({ hooks: { invalid: unused, failed: unused, done: { tap: (_, each) => (done = each) } } })
  return (files) =>
    done({
      compilation: {
        modules: Object.entries(files).map(([resource, code]) => ({ resource, code })),
        chunkGraph: { getModuleId: ({ resource }) => `.${resource}` },
        codeGenerationResults: {
          get({ code }) {
            if (!code) throw new Error('No code generation entry')
            return { sources: new Map([['javascript', { source: () => code, map: () => ({ mappings: '' }) }]]) }
          },
        },
      },
    })
}

test('a module that Next.js has dropped is still found, and an edited one is found as it is now', () => {
  const compile = followedCompiler()
  compile({ '/orphan.js': undefined, '/idle.js': 'idle', '/edited.js': 'before', '/node_modules/a.js': 'package' })
  expect(compilations().find('./edited.js').code).toBe('before')
  compile({ '/edited.js': 'after' })
  const found = ['idle', 'edited', 'orphan', 'node_modules/a'].map((name) => compilations().find(`./${name}.js`)?.code)
  expect(found).toEqual(['idle', 'after', undefined, undefined])
})
