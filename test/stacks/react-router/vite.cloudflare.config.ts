import { cloudflare } from '@cloudflare/vite-plugin'
import { mergeConfig } from 'vite'
import config from './vite.config.ts'

const worker = cloudflare({ viteEnvironment: { name: 'ssr' }, inspectorPort: false, remoteBindings: false })

export default mergeConfig({ plugins: [worker] }, config)
