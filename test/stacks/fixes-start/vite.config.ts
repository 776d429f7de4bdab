import { tanstackStart } from '@tanstack/react-start/plugin/vite'
import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'

export default defineConfig({ plugins: [tanstackStart(), react(), prefetchGuard()] })
