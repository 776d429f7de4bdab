// The project's dev server runs in a process of its own, so that the app's output, signals and crashes stay its own.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { CheckError, firstLine } from '../check-error.ts'
import { isNextProject, serveNext } from './next-server.ts'

/** The argument with which the command starts itself as that process. */
export const SERVE = '--serve-for-parent'
const CLOSE_MS = 5000

export interface DevServer {
  /** The app's address, with its base. */
  url: Promise<URL>
  close(): Promise<void>
}

type Started = { url: string } | { failure: string }

export interface Serving {
  /** Resolves with the app's address. */
  listen(): Promise<string>
  close(): Promise<void>
}

async function serveVite(): Promise<Serving> {
  const { createServer } = await import('vite')
  const server = await createServer({
    logLevel: 'error',
    clearScreen: false,
    server: { open: false, strictPort: false },
  })
  return {
    async listen() {
      const { local, network } = (await server.listen()).resolvedUrls!
      return local[0] ?? network[0]!
    },
    close: () => server.close(),
  }
}

/** The child's half. It ends when its parent lets go of it, or dies. */
export async function serveForParent(): Promise<void> {
  const tell = (message: Started): unknown => process.connected && process.send!(message)
  const creating = isNextProject() ? serveNext() : serveVite()
  process.once('disconnect', () => {
    setTimeout(() => process.exit(), CLOSE_MS)
    void creating.then((server) => server.close()).finally(() => process.exit())
  })
  try {
    tell({ url: await (await creating).listen() })
  } catch (error) {
    tell({ failure: firstLine(error) })
  }
}

/** Starts the dev server of the project in the current directory. What the app prints goes to `output`. */
export function startDevServer(output: NodeJS.WriteStream): DevServer {
  // Vite stops when its input ends, so that is a pipe which stays open.
  const child = fork(fileURLToPath(import.meta.url), [SERVE], { stdio: ['pipe', output, 'inherit', 'ipc'] })
  const exited = once(child, 'exit')
  const started = new Promise<Started>((resolve) => {
    child.on('message', (message: object) => ('url' in message || 'failure' in message) && resolve(message as Started))
    void exited.then(() => resolve({ failure: 'it exited.' }))
  })
  return {
    url: started.then((result) => {
      if ('url' in result) return new URL(result.url)
      throw new CheckError(
        `The project's ${isNextProject() ? 'Next.js' : 'Vite'} dev server did not start: ${result.failure}`,
        'Start it yourself and pass its address with --url.',
      )
    }),
    async close() {
      if (child.connected) child.disconnect()
      const timer = setTimeout(() => child.kill('SIGKILL'), CLOSE_MS)
      await exited
      clearTimeout(timer)
    },
  }
}
