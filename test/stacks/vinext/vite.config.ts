import vinext from 'vinext'
import { prefetchGuard } from 'vite-plugin-prefetch-guard'
import shout from './shout-loader.cjs'

export default {
  plugins: [
    { name: 'shout', transform: (text, id) => (id.endsWith('.shout') ? shout(text) : undefined) },
    vinext(),
    prefetchGuard(),
  ],
}
