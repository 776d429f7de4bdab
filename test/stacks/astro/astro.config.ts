import react from '@astrojs/react'
import { defineConfig } from 'astro/config'
import prefetchGuard from 'vite-plugin-prefetch-guard'

export default defineConfig({ integrations: [react()], vite: { plugins: [prefetchGuard()] } })
