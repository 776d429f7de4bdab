import react from '@vitejs/plugin-react'
import vike from 'vike/plugin'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'

export default defineConfig({ plugins: [vike(), react(), prefetchGuard()] })
