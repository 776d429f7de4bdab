import { expect, test } from 'vitest'
import lock from '../../package-lock.json'
import manifest from '../../package.json'

// So the tests run on the lowest versions, and the test of the packed plugin on the newest.
test.for(Object.entries(manifest.dependencies))('%s is locked at the lowest version of %s', ([name, range]) => {
  expect(`^${lock.packages[`node_modules/${name}`].version}`).toBe(range)
})
