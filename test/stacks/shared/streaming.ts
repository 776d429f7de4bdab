// Stands in for a framework's stream: a pending query's data travels with the state, and arrives a moment after it.
import { slowly } from './options'

export async function serialize({ queries }) {
  const sent = queries.map(async (query) => ({ ...query, promise: await query.promise }))
  return JSON.stringify({ queries: await Promise.all(sent) })
}

export function readState() {
  const text = document.getElementById('state').textContent
  return JSON.parse(text, (field, value) => (field === 'promise' ? slowly(value)() : value))
}
