import { existsSync } from 'node:fs'
import { request as httpRequest, type IncomingMessage } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { json } from 'node:stream/consumers'
import { createDebugger } from '../../core/debug.ts'
import { CHECK_PATH, type Project, type Questions } from '../../dev-server/check-protocol.ts'
import { noServer, type Certificate } from './certificate.ts'
import { lookup } from './lookup.ts'
import { CheckError } from '../check-error.ts'

const debug = createDebugger('check')

const START_MS = 120_000

export interface PluginClient {
  project: Project
  /** An address of the plugin's own, at which no code of the app runs. */
  address: URL
  ask<Name extends keyof Questions>(
    name: Name,
    parameters: Parameters<Questions[Name]>[0],
  ): Promise<ReturnType<Questions[Name]>>
}

interface Connection {
  timeoutMs: number
  certificate: Certificate | undefined
  isStarting?: boolean
}

async function answerAt(url: URL, parameters: object, { timeoutMs, certificate }: Connection): Promise<unknown> {
  // With no content type, a custom server's body parsers leave it alone.
  const body = Object.keys(parameters).length > 0 ? JSON.stringify(parameters) : undefined
  const options = {
    method: body ? 'POST' : 'GET',
    signal: AbortSignal.timeout(timeoutMs),
    rejectUnauthorized: !certificate?.isUnverified,
    agent: false,
    lookup,
  }
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, resolve)
      .on('error', (error) => reject(noServer(url, error)))
      .end(body),
  )
  return json(response).catch((error: unknown) => void debug.caught(`read the answer of ${url.pathname}`, error))
}

/** A dev server in a container has paths of its own. */
export function findLocalRoot({ root, isLocal }: Project, cwd: string): string {
  return isLocal && existsSync(root) ? root : cwd
}

/** Finds the plugin in the dev server at `base`. */
export async function connectToPlugin(base: URL, connection: Connection): Promise<PluginClient> {
  // Next.js listens before it has read its config, and answers its first request only after.
  if (connection.isStarting)
    await answerAt(
      new URL(`${CHECK_PATH}project`, base),
      {},
      { ...connection, timeoutMs: Math.max(connection.timeoutMs, START_MS) },
    )
  // A custom server may hand Vite only the paths under its base.
  for (const folder of [new URL(CHECK_PATH, base), new URL(`.${CHECK_PATH}`, base)]) {
    const ask = (name: string, parameters: object): Promise<unknown> =>
      answerAt(new URL(name, folder), parameters, connection)
    const project = (await ask('project', {})) as Project | undefined
    if (typeof project?.isLocal === 'boolean')
      return { project, address: new URL('project', folder), ask: ask as PluginClient['ask'] }
  }
  throw new CheckError(
    `The server at ${base.origin} does not run the plugin.`,
    'Add prefetchGuard() to the plugins in its Vite config, or wrap its Next.js config in withPrefetchGuard(), and use the dev server, not a build.',
  )
}
