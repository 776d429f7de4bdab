import { hydrateRoot } from 'react-dom/client'
import { readState } from '../shared/streaming'
import { createApp } from './app'

const { element } = await createApp(location.pathname)
// `renderToString` leaves a suspended component to the browser, which React reports as an error.
hydrateRoot(document.getElementById('root'), element(readState()), { onRecoverableError() {} })
