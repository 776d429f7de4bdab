import { CHECK_PATH, type Project, type Questions } from '../dev-server/check-protocol.ts'
import { CheckError, firstLine } from './check-error.ts'

export interface PluginClient {
  project: Project
  ask<Name extends keyof Questions>(
    name: Name,
    parameters: Parameters<Questions[Name]>[0],
  ): Promise<ReturnType<Questions[Name]>>
}

async function answerAt(url: URL, parameters: object, timeoutMs: number): Promise<unknown> {
  // With no content type, a custom server's body parsers leave it alone.
  const sent = Object.keys(parameters).length > 0 && { method: 'POST', body: Buffer.from(JSON.stringify(parameters)) }
  const response = await fetch(url, { ...sent, signal: AbortSignal.timeout(timeoutMs), redirect: 'manual' }).catch(
    (error: Error) => {
      throw new CheckError(
        `No server answers at ${url.origin}: ${firstLine(error.cause ?? error)}`,
        'Start the dev server, or leave out --url to have it started.',
      )
    },
  )
  return response.json().catch(() => undefined)
}

/** Finds the plugin in the dev server at `base`. */
export async function connectToPlugin(base: URL, timeoutMs: number): Promise<PluginClient> {
  // A custom server may hand Vite only the paths under its base.
  for (const folder of [new URL(CHECK_PATH, base), new URL(`.${CHECK_PATH}`, base)]) {
    const ask = (name: string, parameters: object): Promise<unknown> =>
      answerAt(new URL(name, folder), parameters, timeoutMs)
    const project = (await ask('project', {})) as Project | undefined
    if (typeof project?.isLocal === 'boolean') return { project, ask: ask as PluginClient['ask'] }
  }
  throw new CheckError(
    `The server at ${base.origin} does not run the plugin.`,
    'Add prefetchGuard() to the plugins in its Vite config, and use the dev server, not a build.',
  )
}
