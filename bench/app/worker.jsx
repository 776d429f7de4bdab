import { render } from './entry-server.jsx'

export default {
  async fetch(request) {
    return new Response(await render(new URL(request.url).searchParams), { headers: { 'content-type': 'text/html' } })
  },
}
