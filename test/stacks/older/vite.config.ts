import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { serverRendering } from './shared/render.ts'

const { QUERY_PACKAGE } = process.env

export default defineConfig({
  plugins: [react(), prefetchGuard(), serverRendering()],
  resolve: { alias: QUERY_PACKAGE ? { '@tanstack/react-query': QUERY_PACKAGE } : {} },
})
