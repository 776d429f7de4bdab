import { certificateOf } from '../cli/server/certificate.ts'
import { connectToPlugin, type PluginClient } from '../cli/server/plugin-client.ts'

const timeoutMs = 20_000

/** The plugin in the dev server that served this page. */
export async function pluginOf({ origin }: URL, baseURL: string | undefined): Promise<PluginClient> {
  const base = new URL(baseURL?.startsWith(origin) ? baseURL.replace(/\/?$/, '/') : origin)
  return connectToPlugin(base, { timeoutMs, certificate: await certificateOf(base, timeoutMs) })
}
