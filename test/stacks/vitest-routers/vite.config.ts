import prefetchGuard from 'vite-plugin-prefetch-guard'

export default {
  plugins: [prefetchGuard({ ignore: [['session']], test: { outputFile: 'out/report.json' } })],
  test: { environment: 'happy-dom', globals: true },
}
