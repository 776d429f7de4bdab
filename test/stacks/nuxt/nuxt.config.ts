import prefetchGuard from 'vite-plugin-prefetch-guard'

export default defineNuxtConfig({
  compatibilityDate: '2025-07-15',
  telemetry: false,
  devtools: { enabled: false },
  vite: { plugins: [prefetchGuard()] },
})
