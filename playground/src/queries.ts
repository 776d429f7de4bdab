import { queryOptions } from '@tanstack/react-query'
import { api, type Maker, type Offer, type Product, type Review } from './api.ts'

export const productsQuery = queryOptions({ queryKey: ['products'], queryFn: () => api<Product[]>('/products') })

export const offerQuery = queryOptions({ queryKey: ['offer'], queryFn: () => api<Offer>('/offer') })

export const productQuery = (id: number | string) =>
  queryOptions({ queryKey: ['product', id], queryFn: () => api<Product>(`/products/${id}`) })

export const reviewsQuery = (productId: number) =>
  queryOptions({ queryKey: ['reviews', { productId }], queryFn: () => api<Review[]>(`/products/${productId}/reviews`) })

export const makerQuery = (id: number | undefined) =>
  queryOptions({ queryKey: ['maker', id], queryFn: () => api<Maker>(`/makers/${id}`), enabled: id !== undefined })
