import type { NextConfig } from './bundlers.ts'
import { isAtLeast, type Project } from './project.ts'
import { QUIET_VARIABLE } from '../../dev-server/check-protocol.ts'

/** Next.js 16.2 prints each page's console in the terminal. The route check loads so many that its findings would drown. */
export function withoutBrowserLogs(config: NextConfig, project: Project): NextConfig {
  const { logging, experimental } = config
  const isChosen = logging === false || experimental?.browserDebugInfoInTerminal !== undefined
  if (!process.env[QUIET_VARIABLE] || isChosen || !isAtLeast(project, '16.2')) return config
  return { ...config, logging: { browserToTerminal: false, ...logging } }
}
