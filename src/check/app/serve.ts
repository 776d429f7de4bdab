// Runs the project's dev server, at the head of a process group that ends when the check lets go of it, or dies.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'

const CLOSE_MS = 5000
const [command] = process.argv.slice(2)

async function serveVite(): Promise<() => Promise<unknown>> {
  const { createServer } = await import('vite')
  const server = await createServer({
    logLevel: 'error',
    clearScreen: false,
    server: { open: false, strictPort: false },
  })
  const { local, network } = (await server.listen()).resolvedUrls!
  console.log(`Local: ${local[0] ?? network[0]}`)
  return () => server.close()
}

function serveCommand(line: string): () => Promise<unknown> {
  // Vite stops when its input ends, so that is a pipe which stays open. Its output closes when all its children have gone.
  const child = spawn(line, { shell: true, stdio: 'pipe' })
  child.stdout.pipe(process.stdout)
  child.stderr.pipe(process.stderr)
  const closed = once(child, 'close').then(([code]) => process.connected && process.send!({ exited: code }))
  return () => closed
}

function killGroup(signal: NodeJS.Signals): void {
  if (process.platform === 'win32') execFileSync('taskkill', ['/pid', String(process.pid), '/t', '/f'])
  else process.kill(-process.pid, signal)
}

const serving = command ? Promise.resolve(serveCommand(command)) : serveVite()
serving.catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error)
  process.send!({ exited: 1 })
})
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
process.on('SIGTERM', () => {})
process.once('disconnect', () => {
  setTimeout(killGroup, CLOSE_MS, 'SIGKILL')
  if (command) killGroup('SIGTERM')
  void serving.then((close) => close()).finally(() => killGroup('SIGKILL'))
})
