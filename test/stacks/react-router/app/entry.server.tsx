import { renderToReadableStream } from 'react-dom/server'
import { ServerRouter } from 'react-router'

// The default entry needs Node's streams, and this one runs on every host.
export default async function handleRequest(request, status, headers, context) {
  const body = await renderToReadableStream(<ServerRouter context={context} url={request.url} />)
  headers.set('content-type', 'text/html')
  return new Response(body, { status, headers })
}
