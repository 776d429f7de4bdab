import { renderToString } from 'react-dom/server'
import { serialize } from '../shared/streaming'
import { createApp } from './app'

export async function render(url) {
  const { load, element } = await createApp(url.pathname)
  const state = await load()
  return { html: renderToString(element(state)), state: await serialize(state) }
}
