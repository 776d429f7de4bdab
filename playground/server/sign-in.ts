import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Account } from '../src/api.ts'

const accounts: Record<string, Account> = {
  ada: { name: 'Ada', basket: ['Morning mug', 'Stem vase'] },
  grace: { name: 'Grace', basket: ['Noodle bowl'] },
}

export function getAccount({ headers }: IncomingMessage): Account {
  const session = /(?:^|; )shop-session=(\w+)/.exec(headers.cookie ?? '')?.[1]
  return accounts[session ?? ''] ?? { name: null, basket: [] }
}

/** The shop asks for no password. */
export function signIn({ url, headers }: IncomingMessage, response: ServerResponse): void {
  const name = /^\/(\w*)/.exec(url!)![1]
  response.setHeader('set-cookie', `shop-session=${name}; Path=/; HttpOnly; SameSite=Lax`)
  response.writeHead(303, { location: headers.referer ?? '/' }).end()
}
