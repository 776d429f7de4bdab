import { withPrefetchGuard } from 'vite-plugin-prefetch-guard/next'

const loader = `${process.cwd()}/shout-loader.cjs`

/** It has settings of its own for both bundlers, which the wrap must keep. */
const config = {
  basePath: process.env.BASE_PATH,
  allowedDevOrigins: ['*.team.test'],
  generateBuildId: () => 'always',
  headers: () => [
    { source: '/static', headers: [{ key: 'Cache-Control', value: 's-maxage=60' }] },
    { source: '/linked', headers: [{ key: 'Cache-Control', value: 'no-store' }] },
  ],
  turbopack: { rules: { '*.shout': { loaders: [loader], as: '*.js' } } },
  webpack(own) {
    own.module.rules.push({ test: /\.shout$/, loader })
    return own
  },
}

export default process.env.UNWRAPPED ? config : withPrefetchGuard(config)
