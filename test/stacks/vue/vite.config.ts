import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { serverRendering } from './shared/render.ts'

// Ahead of the Vue plugin, to show that the order does not matter.
export default defineConfig({ plugins: [prefetchGuard(), vue(), serverRendering()] })
