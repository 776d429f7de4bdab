// A page that a browser showed and that ends with no audit gets one line that says why.
import { describe, expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'

const browser = useBrowser()
const splitLines = (app) => app.log.match(/(?<=\[prefetch-guard\] ).* was not checked\..*/g)?.sort() ?? []

const PAGES = {
  '/wrapped': '<script type="module" src="/src/wrapped.ts"></script><link rel="prefetch" href="/prefetched" />',
  '/blocked': `<meta http-equiv="content-security-policy" content="connect-src 'none'" />
    <script type="module" src="/src/direct.ts"></script>`,
  '/prefetched': '',
  '/fetched': '',
}

function extraRoutes(request, response, next) {
  const html = PAGES[request.url]
  if (html === undefined) return next()
  response.writeHead(200, { 'content-type': 'text/html' }).end(html)
}

describe('with a socket', () => {
  const app = useDevServer({
    config: {
      optimizeDeps: { include: ['wrapper'] },
      plugins: [{ name: 'extra', configureServer: ({ middlewares }) => void middlewares.use(extraRoutes) }],
    },
    prepare({ write }) {
      write('node_modules/wrapper/package.json', '{ "version": "1.0.0", "type": "module", "main": "index.js" }')
      write('node_modules/wrapper/index.js', "export * from '@tanstack/react-query'")
      write('src/wrapped.ts', "import { QueryClient } from 'wrapper'\nnew QueryClient().mount()")
      write('src/direct.ts', "import { QueryClient } from '@tanstack/react-query'\nnew QueryClient().mount()")
    },
  })

  test('each gets its own reason, and requests that no browser showed get none', async () => {
    await browser.load(`${app.origin}/correct/prefetched`)
    await fetch(`${app.origin}/fetched`, { headers: { accept: 'text/html' } })
    const page = await browser.newPage()
    for (const path of ['/wrapped', '/wrapped', '/blocked', '/nowhere']) await page.goto(app.origin + path)
    await expect
      .poll(() => splitLines(app))
      .toEqual([
        expect.stringMatching(/^\/blocked was not checked\. It sent nothing over Vite's socket/),
        '/nowhere was not checked. The server answered with status 404.',
        expect.stringMatching(
          /^\/wrapped was not checked\. Unless it is still starting, it loaded no module of yours that imports TanStack Query/,
        ),
      ])
  })
})

describe('with server.ws: false', () => {
  const app = useDevServer({ config: { server: { ws: false } } })

  test('the line names the option', async () => {
    await (await browser.newPage()).goto(`${app.origin}/faults/missing`)
    await expect
      .poll(() => splitLines(app))
      .toEqual([
        "/faults/missing was not checked. Pages report over Vite's socket, which `server.ws: false` turns off.",
      ])
  })
})
