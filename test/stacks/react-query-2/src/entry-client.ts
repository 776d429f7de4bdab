import { hydrate } from 'react-dom'
import { element } from './app'

hydrate(element, document.getElementById('root'))
