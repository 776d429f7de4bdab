import { dehydrate } from '@tanstack/vue-query'
import { renderToString } from 'vue/server-renderer'
import { serialize } from '../shared/streaming'
import { createApp } from './app'

export async function render(url) {
  const { app, queryClient, stream } = await createApp(url.pathname)
  const streamed = stream?.(queryClient)
  const html = await renderToString(app)
  return { html, state: await serialize(streamed ?? dehydrate(queryClient)) }
}
