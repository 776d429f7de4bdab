import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Plugin, ViteDevServer } from 'vite'

async function renderPage(server: ViteDevServer, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { render } = await server.ssrLoadModule('/src/entry-server')
  const page: { html: string; state: string; headers?: Record<string, string> } | undefined = await render(
    new URL(request.url!, `http://${request.headers.host}`),
    request.headers.cookie,
  )
  if (!page) return void response.writeHead(404).end('No such page')
  const template = await server.transformIndexHtml(
    request.url!,
    await readFile(`${server.config.root}/index.html`, 'utf8'),
  )
  response.setHeader('content-type', 'text/html; charset=utf-8')
  for (const [name, value] of Object.entries(page.headers ?? {})) response.setHeader(name, value)
  response.end(
    template
      .replace('<!--app-->', () => page.html)
      .replace(/\s*<!--state-->\s*/, () => page.state.replaceAll('<', '\\u003c')),
  )
}

/** Renders every page on the server, so that plain `vite` runs the shop. */
export function serverRendering(): Plugin {
  return {
    name: 'shop:server-rendering',
    config: () => ({ appType: 'custom' }),
    configureServer: (server) => () => {
      const { middlewares, httpServer } = server
      httpServer?.once('listening', () => (process.env.SHOP_ORIGIN = ownOrigin(server)))
      middlewares.use((request, response, next) => renderPage(server, request, response).catch(next))
    },
  }
}

function ownOrigin({ httpServer }: ViteDevServer): string {
  const { address, family, port } = httpServer!.address() as { address: string; family: string; port: number }
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`
}
