import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { serverRendering } from './shared/render.ts'

export default defineConfig({ plugins: [react(), prefetchGuard(), serverRendering()] })
