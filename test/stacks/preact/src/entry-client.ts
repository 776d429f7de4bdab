import { hydrate } from 'preact'
import { createApp } from './app'

const { element } = await createApp(location.pathname)
hydrate(element(JSON.parse(document.getElementById('state').textContent)), document.getElementById('root'))
