// A check runs in a process of its own, away from a test runner's mocks, fake timers, DOM and module loader.
import { fork } from 'node:child_process'
import { join } from 'node:path'
import type { Calls, Response } from './protocol.ts'

/** A dev server that inherits these from a test runner behaves otherwise. */
function withoutRunnerVariables({ ...env }: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const names = env.VITEST ? /^(VITEST|(TEST|MODE|DEV|PROD|SSR|BASE_URL)$)/ : /^(JEST_WORKER_ID|NODE_TEST_CONTEXT)$/
  for (const name of Object.keys(env)) if (names.test(name)) delete env[name]
  if (env.NODE_ENV === 'test') delete env.NODE_ENV
  return env
}

export interface CheckProcess {
  /** One at a time. */
  call<Name extends keyof Calls>(name: Name, parameter: Parameters<Calls[Name]>[0]): Promise<ReturnType<Calls[Name]>>
  /** Resolves once the browser and the dev server have gone too. */
  close(): Promise<void>
}

export function startCheckProcess(): CheckProcess {
  const child = fork(join(import.meta.dirname, 'check-worker.js'), {
    execArgv: [],
    env: withoutRunnerVariables(process.env),
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()).on('error', () => {}))
  return {
    async call(name, parameter) {
      const answered = new Promise<Response>((resolve) => child.once('message', resolve))
      child.send({ name, parameter })
      const response = await Promise.race([
        answered,
        exited.then(() => ({ error: 'The route check ended before it had a result.' })),
      ])
      if ('error' in response) throw new Error(`[prefetch-guard] ${response.error}`)
      return response.result as ReturnType<Calls[typeof name]>
    },
    close() {
      if (child.connected) child.disconnect()
      return exited
    },
  }
}
