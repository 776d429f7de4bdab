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

export async function api<Resource>(path: string): Promise<Resource> {
  const response = await fetch(`${import.meta.env.SSR ? process.env.SHOP_ORIGIN : ''}/api${path}`)
  if (!response.ok) throw new Error(`${path} answered ${response.status}`)
  return response.json()
}
