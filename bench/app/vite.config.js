import react from '@vitejs/plugin-react'

const guard = process.env.GUARDED ? (await import('vite-plugin-prefetch-guard')).default() : []

export default {
  plugins: [react(), guard],
  cacheDir: 'node_modules/.vite',
  test: { environment: 'happy-dom' },
}
