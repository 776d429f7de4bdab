import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'

export default defineConfig({ plugins: [prefetchGuard()] })
