import server from 'react-dom/server.js'
import { element } from './app'

export const render = () => ({ html: server.renderToString(element), state: '{}' })
