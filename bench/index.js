// Usage: npm run bench [-- name…]
import { availableParallelism, cpus } from 'node:os'
import { browserWork } from './browser-work.js'
import { coldStart } from './cold-start.js'
import { scaling } from './scaling.js'
import { serverWork } from './server-work.js'
import { testSuite } from './test-suite.js'

const BENCHMARKS = { server: serverWork, browser: browserWork, vitest: testSuite, start: coldStart, scaling }
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS)
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name))
if (unknown) throw new Error(`There is no benchmark "${unknown}". The names are ${Object.keys(BENCHMARKS).join(', ')}.`)

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`)
console.log('| Work | Base | Median ratio | Quartiles | Rounds |\n| --- | --- | --- | --- | --- |')
for (const name of names) await BENCHMARKS[name]()
