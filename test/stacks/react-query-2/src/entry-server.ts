import server from 'react-dom/server.js'
import { createApp } from './app'

export async function render(url) {
  const { load, element } = await createApp(url.pathname)
  const state = await load()
  return { html: server.renderToString(element(state)), state: JSON.stringify(state) }
}
