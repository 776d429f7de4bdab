import { dehydrate } from '@tanstack/vue-query'
import { renderToString } from 'vue/server-renderer'
import { createApp } from './app'

export async function render(url) {
  const { app, queryClient } = await createApp(url.pathname)
  const html = await renderToString(app)
  return { html, state: JSON.stringify(dehydrate(queryClient)) }
}
