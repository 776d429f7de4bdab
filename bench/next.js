import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { expectWatched, installTools, ROOT } from './harness.js'
import { batch, interleave, pairsOf, printRatio } from './measure.js'
import { requesting, withApi } from './server-work.js'

/** A response takes ten times as long as under Vite, so there are fewer. */
const STARTS = 4

/** The real `next dev`, with Turbopack, on Node 24. */
async function startNext(arm) {
  const node = installTools()
  const root = join(ROOT, '.scratch/bench', `next-${arm}`)
  rmSync(root, { recursive: true, force: true })
  cpSync(join(import.meta.dirname, 'next-app'), root, { recursive: true })
  const child = spawn(node, ['../node_modules/next/dist/bin/next', 'dev', '--hostname', '127.0.0.1', '--port', '0'], {
    cwd: root,
    env: { ...process.env, ARM: arm, NEXT_TELEMETRY_DISABLED: '1', NO_COLOR: '1' },
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const origin = await new Promise((resolve, reject) => {
    createInterface({ input: child.stdout }).on(
      'line',
      (line) => /Local:/.test(line) && resolve(line.split(' ').at(-1)),
    )
    child.once('exit', () => reject(new Error(`next dev exited. Run it in ${root} to see why.`)))
  })
  /** A request that renders nothing is answered once the server has done the work that follows a response. */
  async function stats() {
    await (await fetch(`${origin}/_next/static/none`, { headers: { 'sec-fetch-dest': 'script' } })).text()
    return { busy: 0 }
  }
  // Next.js listens before it has read its config.
  await stats()
  return { origin, stats, stop: () => (child.kill(), once(child, 'exit')) }
}

export const underNext = () =>
  withApi(async (query) => {
    const rounds = []
    for (let start = 0; start < STARTS; start += 1) {
      const [plain, guarded] = [await startNext('plain'), await startNext('guarded')]
      try {
        const arms = {
          plain: batch(3, requesting(plain, query, false)),
          guarded: batch(3, requesting(guarded, query, true)),
        }
        rounds.push(...(await interleave(arms, { rounds: 10, warmUp: 4 })))
        await expectWatched(guarded.origin, query)
      } finally {
        await Promise.all([plain.stop(), guarded.stop()])
      }
    }
    printRatio('Dev response, 100 queries over HTTP, Next.js, Node 24', pairsOf(rounds, 'time'), 1.1)
  })
