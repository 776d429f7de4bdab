import { hydrateRoot } from 'react-dom/client'
import { createApp } from './app'

const { element } = await createApp(location.pathname)
hydrateRoot(document.getElementById('root'), element(JSON.parse(document.getElementById('state').textContent)))
