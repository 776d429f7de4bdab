import { useEffect } from 'react'
import { hydrateRoot } from 'react-dom/client'
import { idsOf, itemQuery, newClient, Page } from './page.jsx'

const params = new URLSearchParams(location.search)
const state = JSON.parse(document.getElementById('state').textContent)
const client = newClient()
let ids = idsOf(params)
let root

function App({ onShown }) {
  useEffect(onShown, [onShown])
  return <Page client={client} state={state} ids={ids} />
}

/** Resolves with the time from now to the last effect of what `show` renders. */
function timed(show) {
  const start = performance.now()
  return new Promise((resolve) => show(<App onShown={() => resolve(performance.now() - start)} />))
}

window.hydrate = () => timed((app) => (root = hydrateRoot(document.getElementById('root'), app)))

// A key leads to a route with as many new queries, which its loader prefetches.
addEventListener('keydown', () => {
  window.navigated = timed(async (app) => {
    ids = ids.map((id) => id + ids.length)
    await Promise.all(ids.map((id) => client.prefetchQuery(itemQuery(id))))
    history.pushState({}, '', `/from/${ids[0]}`)
    root.render(app)
  })
})
