import { createServer } from 'node:http'
import next from 'next'

const port = Number(process.argv.at(-1))
const app = next({ dev: true, dir: import.meta.dirname, hostname: 'localhost', port })
await app.prepare()
createServer(app.getRequestHandler()).listen(port, 'localhost', () => console.log(`Listening on :${port}`))
