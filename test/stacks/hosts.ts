/** Where an app's server renders. Each has a config of its own in the app, and runs the same routes. */
export const WORKER_HOSTS = [
  { host: 'Cloudflare', flags: ['--config', 'vite.cloudflare.config.ts'], output: 'dist' },
  { host: 'Nitro', flags: ['--config', 'vite.nitro.config.ts'], output: '.output', readyText: 'The worker is ready' },
]
export const HOSTS = [{ host: 'the dev server', flags: [] }, ...WORKER_HOSTS]
