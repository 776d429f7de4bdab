import react from '@vitejs/plugin-react'

const HOSTS = {
  Cloudflare: async () =>
    (await import('@cloudflare/vite-plugin')).cloudflare({
      viteEnvironment: { name: 'ssr' },
      inspectorPort: false,
      remoteBindings: false,
      config: {
        main: './worker.jsx',
        compatibility_date: '2025-09-02',
        compatibility_flags: ['nodejs_compat'],
        send_metrics: false,
      },
    }),
  Nitro: async () => (await import('nitro/vite')).nitro(),
}

const { ARM, HOST } = process.env
// By its URL, since Vite would bundle a relative import into this config, as it does not an installed package.
const plugin = new URL('../../../dist/index.js', import.meta.url).href
const guard = ARM === 'guarded' ? (await import(plugin)).default() : []

export default {
  plugins: [react(), await HOSTS[HOST]?.(), guard],
  cacheDir: 'node_modules/.vite',
  environments: HOST === 'Nitro' ? { ssr: { build: { rollupOptions: { input: './worker.jsx' } } } } : {},
  test: { environment: 'happy-dom' },
}
