import { renderToString } from 'preact-render-to-string'
import { createApp } from './app'

export async function render(url) {
  const { load, element } = await createApp(url.pathname)
  const state = await load()
  return { html: renderToString(element(state)), state: JSON.stringify(state) }
}
