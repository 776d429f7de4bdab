export interface Product {
  id: number
  name: string
  price: number
  glaze: string
  form: 'mug' | 'bowl' | 'vase'
  makerId: number
}

export interface Review {
  stars: number
  text: string
}

export interface Maker {
  name: string
  about: string
}

export interface Offer {
  text: string
  endsAt: string
}

export interface Account {
  name: string | null
  basket: string[]
}

/** The browser sends the visitor's cookie by itself. The server must be handed it. */
export async function api<Resource>(path: string, cookie?: string): Promise<Resource> {
  const response = await fetch(`${import.meta.env.SSR ? process.env.SHOP_ORIGIN : ''}/api${path}`, {
    headers: cookie ? { cookie } : {},
  })
  if (!response.ok) throw new Error(`${path} answered ${response.status}`)
  return response.json()
}
