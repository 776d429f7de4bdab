import { dehydrate } from '@tanstack/react-query'
import { renderToString } from 'react-dom/server'
import { idsOf, itemQuery, newClient, Page } from './page.jsx'

const sharedClient = newClient()

export async function render(params) {
  const [ids, fault] = [idsOf(params), params.get('fault')]
  const client = fault === 'shared' ? sharedClient : newClient()
  const prefetched = fault === 'missing' ? [] : fault === 'mismatched' ? ids.map(String) : ids
  await Promise.all(prefetched.map((id) => client.prefetchQuery(itemQuery(id, params.get('api')))))
  const state = dehydrate(client)
  const html = renderToString(<Page client={client} state={state} ids={ids} />)
  return `<div id="root">${html}</div><script id="state" type="application/json">${JSON.stringify(state)}</script>`
}
