import react from '@vitejs/plugin-react'
import { playwright } from '@vitest/browser-playwright'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import { defineConfig } from 'vitest/config'

const provider = playwright({ launchOptions: { executablePath: process.env.CHROME_PATH } })

export default defineConfig({
  plugins: [react(), prefetchGuard({ test: { outputFile: 'report.json' } })],
  test: {
    projects: [
      { extends: true, test: { name: 'jsdom', environment: 'jsdom', fsModuleCache: true } },
      {
        extends: true,
        test: {
          name: 'browser',
          include: ['test/posts.test.tsx'],
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            provider,
            instances: [{ browser: 'chromium' }],
          },
        },
      },
    ],
  },
})
