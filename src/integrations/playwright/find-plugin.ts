import { readCertificate } from '../../check/app/certificate.ts'
import { connectToPlugin, type PluginClient } from '../../check/app/plugin-client.ts'

const timeoutMs = 20_000

/** The plugin in the dev server that served this page. */
export async function findPlugin({ origin }: URL, baseURL: string | undefined): Promise<PluginClient> {
  const base = new URL(baseURL?.startsWith(origin) ? baseURL.replace(/\/?$/, '/') : origin)
  return connectToPlugin(base, { timeoutMs, certificate: await readCertificate(base, timeoutMs) })
}
