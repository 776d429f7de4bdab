import { hydrateRoot } from 'react-dom/client'
import { App } from './App.tsx'
import { followLinks } from './router.tsx'
import { clientFor, loadRoute, pageName } from './routes.ts'

const name = pageName(location.pathname)
const route = (await loadRoute(name))!
const state = JSON.parse(document.getElementById('state')!.textContent, (field, value) =>
  field === 'promise' ? Promise.resolve(value) : value,
)

const queryClient = clientFor(route)
const root = hydrateRoot(
  document.getElementById('root')!,
  <App name={name} route={route} queryClient={queryClient} state={state} />,
)

followLinks(root, queryClient)
