import { nitro } from 'nitro/vite'
import { mergeConfig } from 'vite'
import config from './vite.config.ts'

export default mergeConfig(config, {
  plugins: [nitro({ config: { plugins: ['./shared/nitro-ready.ts'] } })],
  environments: { ssr: { build: { rollupOptions: { input: './worker.ts' } } } },
})
