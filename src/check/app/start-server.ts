import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { delimiter, dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { QUIET_VARIABLE } from '../../dev-server/check-protocol.ts'
import { CheckError } from '../check-error.ts'
import type { ResolvedCheckOptions } from '../options.ts'

const START_MS = 120_000
const LINES_KEPT = 5
/** Banners, progress and logs of requests. Errors and the app's own output pass. */
const CHATTER = /^\s*([▲✓○·➜>-] |(GET|HEAD|POST) \/|Local: |$)/
const ADDRESS = /\bLocal:?\s+(https?:\/\/\S+)/

export interface DevServer {
  /** Resolves once something listens there. */
  url: Promise<URL>
  close(): Promise<void>
}

/** The project's `dev` script, unless Vite can be started by itself. A Next.js app may have a Vite config for its tests. */
function findCommand(cwd: string): string | undefined {
  const findConfig = (tool: string): string | undefined =>
    readdirSync(cwd).find((name) => new RegExp(`^${tool}\\.config\\.[cm]?[jt]s$`).test(name))
  const [next, manifest] = [findConfig('next'), join(cwd, 'package.json')]
  const isNext = next !== undefined && readFileSync(join(cwd, next), 'utf8').includes('withPrefetchGuard')
  if (!isNext && findConfig('vite')) return undefined
  const script: string | undefined = existsSync(manifest)
    ? JSON.parse(new TextDecoder().decode(readFileSync(manifest))).scripts?.dev
    : undefined
  return script ?? (next && 'next dev --hostname localhost')
}

function listBinFolders(folder: string): string[] {
  return [join(folder, 'node_modules/.bin'), ...(dirname(folder) === folder ? [] : listBinFolders(dirname(folder)))]
}

async function isListening({ hostname, port, protocol }: URL): Promise<boolean> {
  const socket = connect({
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || (protocol === 'https:' ? 443 : 80)),
  })
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy())
}

/** Starts the project's dev server. `print` is given each line of the app's own output. */
export async function startDevServer(
  { cwd, start, url, timeoutMs }: ResolvedCheckOptions,
  print: (line: string) => void,
): Promise<DevServer> {
  let address = url === undefined ? undefined : new URL(url)
  if (address && (await isListening(address)))
    throw new CheckError(
      `Something is listening at ${address.origin} already.`,
      'Stop it, or leave out --start to check it.',
    )
  const command = start ?? findCommand(cwd)
  const PATH = [...listBinFolders(cwd), process.env.PATH].join(delimiter)
  const child = spawn(process.execPath, [fileURLToPath(new URL('serve.js', import.meta.url)), command ?? ''], {
    cwd,
    detached: process.platform !== 'win32',
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
    env: { ...process.env, PATH, BROWSER: 'none', [QUIET_VARIABLE]: '1' },
  })
  const exited = once(child, 'exit')
  const lines: string[] = []
  let [hasEnded, isClosing] = [false, false]
  void Promise.race([exited, once(child, 'message')]).then(() => (hasEnded = true))
  for (const input of [child.stdout!, child.stderr!]) {
    createInterface({ input }).on('line', (line) => {
      const text = stripVTControlCharacters(line)
      const printed = ADDRESS.exec(text)?.[1]
      if (printed && URL.canParse(printed)) address ??= new URL(printed)
      // A package manager complains of the signal that stops it.
      if (CHATTER.test(text) || isClosing) return
      if (!/^\s+at /.test(text) && lines.push(text.trim()) > LINES_KEPT) lines.shift()
      print(line)
    })
  }

  async function waitForAddress(): Promise<URL> {
    const limitMs = Math.max(START_MS, timeoutMs)
    const deadline = performance.now() + limitMs
    while (!address || !(await isListening(address))) {
      const wasOver = hasEnded
      await sleep(50)
      if (!wasOver && performance.now() < deadline) continue
      const what = wasOver ? 'exited' : `was not listening after ${limitMs / 1000} s`
      throw new CheckError(
        `The dev server (${command ?? 'Vite'}) ${what}${lines.length > 0 ? `: ${lines.join(' ')}` : '.'}`,
        'Give the command that starts it with --start, and its address with --url.',
      )
    }
    return address
  }

  return {
    url: waitForAddress(),
    async close() {
      isClosing = true
      if (child.connected) child.disconnect()
      await exited
    },
  }
}
