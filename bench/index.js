// Usage: npm run bench [-- name…]
import { availableParallelism, cpus } from 'node:os'
import { hydration, navigation } from './browser-work.js'
import { coldStart, findings } from './cold-start.js'
import { gate } from './gate.js'
import { underNext } from './next.js'
import { routeCheck } from './route-check.js'
import { scaling } from './scaling.js'
import { floor, inMemory, inWorkers, overHttp } from './server-work.js'
import { testSuite } from './test-suite.js'

const BENCHMARKS = {
  http: overHttp,
  workers: inWorkers,
  next: underNext,
  memory: inMemory,
  floor,
  hydration,
  navigation,
  vitest: testSuite,
  start: coldStart,
  findings,
  scaling,
  check: routeCheck,
  gate,
}
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS)
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name))
if (unknown) throw new Error(`There is no benchmark "${unknown}". The names are ${Object.keys(BENCHMARKS).join(', ')}.`)

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`)
console.log('| Work | Base | Ratio | 95% interval | Rounds | Goal |\n| --- | --- | --- | --- | --- | --- |')
for (const name of names) await BENCHMARKS[name]()
