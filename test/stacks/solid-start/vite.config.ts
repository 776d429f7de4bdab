import { tanstackStart } from '@tanstack/solid-start/plugin/vite'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import solid from 'vite-plugin-solid'

export default defineConfig({ plugins: [tanstackStart(), solid({ ssr: true }), prefetchGuard()] })
