import { useQuery } from '@tanstack/react-query'
import { useEffect, useState } from 'react'
import { flushSync } from 'react-dom'
import { hydrateRoot } from 'react-dom/client'
import { idsOf, itemQuery, newClient, Page } from './page.jsx'

const params = new URLSearchParams(location.search)
const state = JSON.parse(document.getElementById('state').textContent)
const Devtools = params.has('devtools') && (await import('@tanstack/react-query-devtools')).ReactQueryDevtools
let setCount

function Counter() {
  setCount = useState(0)[1]
  useQuery(itemQuery(0))
  return null
}

function App({ client, onHydrated }) {
  useEffect(onHydrated, [onHydrated])
  return (
    <Page client={client} state={state} ids={idsOf(params)}>
      <Counter />
      {Devtools && <Devtools />}
    </Page>
  )
}

window.rerender = (times) => {
  const start = performance.now()
  for (let left = times; left > 0; left -= 1) flushSync(() => setCount((count) => count + 1))
  return performance.now() - start
}

/** Resolves with the time from `hydrateRoot` to the last effect. */
window.hydrate = () =>
  new Promise((resolve) => {
    const start = performance.now()
    hydrateRoot(
      document.getElementById('root'),
      <App client={newClient()} onHydrated={() => resolve(performance.now() - start)} />,
    )
  })
