import type { Report } from '../audit/finding.ts'
import { REPORT_PATH } from '../page/protocol.ts'
import { CheckError, firstLine } from './check-error.ts'

export interface DevServer {
  /** The app's address, with its base. */
  url: URL
  close(): Promise<void>
}

/** Starts the dev server of the project in the current directory. */
export async function startDevServer(): Promise<DevServer> {
  try {
    const { createServer } = await import('vite')
    const server = await createServer({
      logLevel: 'error',
      clearScreen: false,
      server: { open: false, strictPort: false },
    })
    try {
      await server.listen()
      const { local, network } = server.resolvedUrls!
      return { url: new URL(local[0] ?? network[0]!), close: () => server.close() }
    } catch (error) {
      await server.close()
      throw error
    }
  } catch (error) {
    throw new CheckError(
      `The project's Vite dev server did not start: ${firstLine(error)}`,
      'Start it yourself and pass its address with --url.',
    )
  }
}

async function reportAt(url: URL, timeoutMs: number): Promise<Report | undefined> {
  const response = await fetch(url, { signal: AbortSignal.timeout(timeoutMs), redirect: 'manual' }).catch(
    (error: Error) => {
      throw new CheckError(
        `No server answers at ${url.origin}: ${firstLine(error.cause ?? error)}`,
        'Start the dev server, or leave out --url to have it started.',
      )
    },
  )
  const report = (await response.json().catch(() => undefined)) as Partial<Report> | undefined
  return Array.isArray(report?.audits) ? (report as Report) : undefined
}

export async function fetchReport(base: URL, timeoutMs: number): Promise<Report> {
  // A custom server may hand Vite only the paths under its base.
  const report =
    (await reportAt(new URL(REPORT_PATH, base), timeoutMs)) ??
    (await reportAt(new URL(`.${REPORT_PATH}`, base), timeoutMs))
  if (report) return report
  throw new CheckError(
    `The server at ${base.origin} does not run the plugin.`,
    'Add prefetchGuard() to the plugins in its Vite config, and use the dev server, not a build.',
  )
}
