// Starts `next dev` for the route check, as the project's own script would.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { createServer } from 'node:net'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { stripVTControlCharacters } from 'node:util'
import { createDebugger } from '../../core/debug.ts'
import { BASE_QUESTION, QUIET_VARIABLE } from '../../integrations/next/protocol.ts'
import type { Serving } from './dev-server.ts'

const debug = createDebugger('check')

/** Next.js's banner, progress and log of requests. Its errors and the app's own output pass. */
const CHATTER = /^\s*([▲✓○·-] |(GET|HEAD|POST) \/|$)/

function devScript(): string {
  try {
    return String(JSON.parse(readFileSync('package.json', 'utf8')).scripts?.dev ?? '')
  } catch (error) {
    debug.caught('read the dev script', error)
    return ''
  }
}

/** A Next.js app may have a Vite config for its tests, and an app on vinext has a Next.js config. */
export function isNextProject(): boolean {
  const findConfig = (tool: string): string | undefined =>
    readdirSync('.').find((name) => new RegExp(`^${tool}\\.config\\.[cm]?[jt]s$`).test(name))
  const [next, vite] = [findConfig('next'), findConfig('vite')]
  if (next && readFileSync(next, 'utf8').includes('withPrefetchGuard')) return true
  return /(^|\s)next(\s|$)/.test(devScript()) || (next !== undefined && vite === undefined)
}

async function isFree(port: number): Promise<boolean> {
  const probe = createServer()
  try {
    await once(probe.listen(port), 'listening')
    await once(probe.close(), 'close')
    return true
  } catch (error) {
    debug.caught(`listen on port ${port}`, error)
    return false
  }
}

/** The app may work with one bundler only, and may call itself at its usual port. */
async function flagsOfScript(): Promise<string[]> {
  const script = devScript()
  const bundler = /\s(--(?:webpack|turbopack|turbo))(?=\s|$)/.exec(script)?.[1]
  const port = /(?:\s-p\s*|\s--port[\s=]|\bPORT=(?:\$\{PORT:-)?)(\d+)/.exec(script)?.[1]
  return [...(bundler ? [bundler] : []), ...(port && (await isFree(Number(port))) ? ['--port', port] : [])]
}

/** Next.js listens before it has read its config, and answers its first request only after. */
async function withBasePath(origin: string): Promise<string> {
  const ask = (path: string): Promise<Response> => fetch(origin + path, { redirect: 'manual' })
  await (await ask('/_next/static/prefetch-guard')).arrayBuffer()
  const base: unknown = await (
    await ask(BASE_QUESTION)
  )
    .json()
    .catch((error: unknown) => void debug.caught('read the base path', error))
  return origin + (typeof base === 'string' ? base : '/')
}

export async function serveNext(): Promise<Serving> {
  const bin = createRequire(resolve('package.json')).resolve('next/dist/bin/next')
  const child = spawn(process.execPath, [bin, 'dev', '--hostname', 'localhost', ...(await flagsOfScript())], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, [QUIET_VARIABLE]: '1' },
  })
  const exited = once(child, 'exit')
  const origin = new Promise<string>((found) => {
    createInterface({ input: child.stdout }).on('line', (line) => {
      const text = stripVTControlCharacters(line)
      const address = /^\s*- Local:\s+(http\S+)/.exec(text)?.[1]
      if (address) found(new URL(address).origin)
      if (!CHATTER.test(text)) console.log(line)
    })
  })
  return {
    listen: () => Promise.race([origin.then(withBasePath), exited.then(() => Promise.reject(new Error('it exited.')))]),
    async close() {
      child.kill()
      await exited
    },
  }
}
