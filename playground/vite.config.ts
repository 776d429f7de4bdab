import react from '@vitejs/plugin-react'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { defineConfig } from 'vitest/config'
import { shopApi } from './server/api.ts'
import { serverRendering } from './server/render.ts'

export default defineConfig({
  // The default is the repository's, which the tests' copies of this app would rebuild under one another.
  cacheDir: 'node_modules/.vite',
  plugins: [react(), prefetchGuard({ baseline: 'prefetch-baseline.json' }), shopApi(), serverRendering()],
  test: { name: 'playground', environment: 'happy-dom' },
})
