import vinext from 'vinext'
import prefetchGuard from 'vite-plugin-prefetch-guard'
import shout from './shout-loader.cjs'

export default {
  // Otherwise the browser gets one copy of the library from the Server Components, and another from the rest.
  optimizeDeps: { exclude: ['@tanstack/react-query'] },
  plugins: [
    { name: 'shout', transform: (text, id) => (id.endsWith('.shout') ? shout(text) : undefined) },
    vinext(),
    prefetchGuard(),
  ],
}
