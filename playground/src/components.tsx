import type { ReactNode } from 'react'
import type { Account, Maker, Product, Review } from './api.ts'

const OUTLINES = {
  mug: 'M28 32h38v8h6a11 11 0 0 1 0 24h-6v4a8 8 0 0 1-8 8H36a8 8 0 0 1-8-8Zm38 14v12h6a5 5 0 0 0 0-12Z',
  bowl: 'M16 42h68a34 32 0 0 1-22 30v4H38v-4a34 32 0 0 1-22-30Z',
  vase: 'M42 18h16c-4 18 12 24 12 40a22 22 0 0 1-8 18H38a22 22 0 0 1-8-18c0-16 16-22 12-40Z',
}

function Loading(): ReactNode {
  return <p className="loading">Loading…</p>
}

export function ProductCard({ product }: { product: Product | undefined }): ReactNode {
  if (!product) return <Loading />
  return (
    <article className="product">
      <svg viewBox="0 0 100 92" aria-hidden="true" style={{ background: `${product.glaze}22` }}>
        <path d={OUTLINES[product.form]} fill={product.glaze} fillRule="evenodd" />
      </svg>
      <h2>{product.name}</h2>
      <p>€{product.price}</p>
    </article>
  )
}

export function Shelf({ products }: { products: Product[] | undefined }): ReactNode {
  if (!products) return <Loading />
  return (
    <section className="shelf">
      {products.map((product) => (
        <ProductCard key={product.id} product={product} />
      ))}
    </section>
  )
}

export function Detail({ product, children }: { product: Product | undefined; children?: ReactNode }): ReactNode {
  return (
    <section className="detail">
      <ProductCard product={product} />
      <div>{children}</div>
    </section>
  )
}

export function Reviews({ reviews }: { reviews: Review[] | undefined }): ReactNode {
  return (
    reviews?.map(({ stars, text }) => (
      <blockquote key={text}>
        <b>{'★'.repeat(stars)}</b> {text}
      </blockquote>
    )) ?? <Loading />
  )
}

export function MakerNote({ maker }: { maker: Maker | undefined }): ReactNode {
  return maker ? (
    <blockquote>
      <b>{maker.name}</b> {maker.about}
    </blockquote>
  ) : (
    <Loading />
  )
}

export function Basket({ account }: { account: Account | undefined }): ReactNode {
  if (!account) return <Loading />
  return (
    <>
      <blockquote>
        <b>{account.name ?? 'A guest'}’s basket</b> {account.basket.join(', ') || 'Nothing yet.'}
      </blockquote>
      <form method="post">
        <button formAction="/sign-in/ada">Sign in as Ada</button>
        <button formAction="/sign-in/grace">Sign in as Grace</button>
        <button formAction="/sign-in/">Sign out</button>
      </form>
    </>
  )
}

export function Banner({ children }: { children: ReactNode }): ReactNode {
  return <p className="banner">{children}</p>
}
