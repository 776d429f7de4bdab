import preact from '@preact/preset-vite'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { serverRendering } from './shared/render.ts'

export default defineConfig({ plugins: [preact(), prefetchGuard(), serverRendering()] })
