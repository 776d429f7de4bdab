import react from '@vitejs/plugin-react'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { defineConfig } from 'vitest/config'
import { shopApi } from './server/api.ts'
import { serverRendering } from './server/render.ts'

export default defineConfig({
  plugins: [react(), prefetchGuard({ baseline: 'prefetch-baseline.json' }), shopApi(), serverRendering()],
  test: { name: 'playground', environment: 'happy-dom' },
})
