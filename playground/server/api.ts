import { setTimeout as sleep } from 'node:timers/promises'
import type { Plugin } from 'vite'
import type { Maker, Product, Review } from '../src/api.ts'
import { getAccount, signIn } from './sign-in.ts'

const LATENCY_MS = 80

const products: Product[] = [
  { id: 1, name: 'Morning mug', price: 24, glaze: '#c9704a', form: 'mug', makerId: 1 },
  { id: 2, name: 'Noodle bowl', price: 32, glaze: '#5d8a7b', form: 'bowl', makerId: 1 },
  { id: 3, name: 'Stem vase', price: 48, glaze: '#41608c', form: 'vase', makerId: 1 },
  { id: 4, name: 'Ochre mug', price: 26, glaze: '#d4a03c', form: 'mug', makerId: 1 },
]
const reviews: Review[] = [
  { stars: 5, text: 'Keeps coffee warm through a whole build.' },
  { stars: 4, text: 'The glaze is even better in daylight.' },
]
const maker: Maker = { name: 'The river studio', about: 'Thrown by hand and fired twice.' }
const catalogue = Array.from({ length: 300 }, (_, index) => ({
  ...products[index % 4]!,
  id: index,
  careGuide: 'Wash by hand. '.repeat(50),
}))

const resources: Record<string, unknown> = {
  '/products': products,
  '/catalogue': catalogue,
  ...Object.fromEntries(catalogue.map((piece) => [`/catalogue/${piece.id}`, piece])),
  '/makers/1': maker,
  '/offer': { text: 'Free shipping on two pieces or more', endsAt: '2030-01-31T12:00:00Z' },
  ...Object.fromEntries(
    products.flatMap((product) => [
      [`/products/${product.id}`, product],
      [`/products/${product.id}/reviews`, reviews],
    ]),
  ),
}

/** The shop's back end, under `/api`. */
export function shopApi(): Plugin {
  return {
    name: 'shop:api',
    configureServer({ middlewares }) {
      middlewares.use('/sign-in', signIn)
      middlewares.use('/api', async (request, response) => {
        await sleep(LATENCY_MS)
        const resource = request.url === '/account' ? getAccount(request) : resources[request.url!]
        response
          .writeHead(resource ? 200 : 404, { 'content-type': 'application/json' })
          .end(JSON.stringify(resource ?? null))
      })
    },
  }
}
