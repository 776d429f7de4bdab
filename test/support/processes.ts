import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'

export const ROOT = join(import.meta.dirname, '../..')

// A child must behave as it does in a user's terminal, and not as a part of this test run or of its CI job.
const INHERITED =
  /^(VITEST|NODE_ENV$|TEST$|MODE$|DEV$|PROD$|SSR$|BASE_URL$|CI$|GITHUB_|npm_(package|lifecycle|config_local_prefix)|PREFETCH_GUARD)/

export function start([command, ...args], { cwd = ROOT, env = {} } = {}) {
  const own = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)))
  const child = spawn(command, args, { cwd, env: { ...own, NO_COLOR: '1', ...env }, detached: true, stdio: 'pipe' })
  const closed = once(child, 'close')
  const text = { stdout: '', output: '' }
  child.stdout.setEncoding('utf8').on('data', (chunk) => (text.stdout += chunk))
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (chunk) => (text.output += chunk))
  const output = () => stripVTControlCharacters(text.output)

  return {
    child,
    output,
    finished: closed.then(([status]) => ({ status, stdout: text.stdout, output: output() })),
    async waitFor(part) {
      while (!output().includes(part)) {
        if (child.exitCode !== null) throw new Error(`${command} exited:\n${output()}`)
        await new Promise((resolve) => setTimeout(resolve, 25))
      }
    },
    async stop() {
      if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL')
      await closed
    },
  }
}

export function run(command, options?) {
  return start(command, options).finished
}

export async function npm(cwd, ...args) {
  const { status, output } = await run(['npm', ...args, '--no-audit', '--no-fund', '--prefer-offline'], { cwd })
  if (status !== 0) throw new Error(`npm ${args.join(' ')} failed:\n${output}`)
}

export async function freePort() {
  const server = createServer().listen(0)
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
