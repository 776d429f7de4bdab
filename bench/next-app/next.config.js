import { join } from 'node:path'
import { withPrefetchGuard } from '../../../dist/next.js'

const config = { agentRules: false, turbopack: { root: join(import.meta.dirname, '../../..') } }

export default process.env.ARM === 'plain' ? config : withPrefetchGuard(config)
