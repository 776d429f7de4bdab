import type { Page } from 'playwright-core'

export const LINKS = 'a[href]:not([download])'

// Following one of these would end the session that the other pages need.
const SIGN_OUT = /\b(log|sign)[-_ ]?(out|off)\b/i

export interface Link {
  url: URL
  text: string
  /** Its place among the page's `LINKS`. */
  index: number
  /** A visitor can see it, and it opens in the same tab. */
  clickable: boolean
}

/** Where a link leads, if that is within the app and may be followed. */
export function linkTo(href: string, page: URL): URL | undefined {
  const url = URL.canParse(href, page.href) ? new URL(href, page) : undefined
  return url?.origin !== page.origin || url.protocol === 'blob:' || SIGN_OUT.test(url.pathname) ? undefined : url
}

/** The page's links within the app. */
export async function linksOn(page: Page, origin: string): Promise<Link[]> {
  const anchors = await page.$$eval(LINKS, (elements) =>
    elements.map((anchor) => {
      const { width, height, right } = anchor.getBoundingClientRect()
      const isShown = anchor.checkVisibility({ visibilityProperty: true }) && width > 1 && height > 1 && right > 0
      return {
        href: String((anchor as HTMLAnchorElement).href),
        text: [anchor.textContent, anchor.ariaLabel, anchor.getAttribute('title')].join(' '),
        usable: isShown && !anchor.closest('[inert], [aria-disabled=true], a[target]:not([target=_self], [target=""])'),
      }
    }),
  )
  return anchors.flatMap(({ href, text, usable }, index) => {
    const url = URL.canParse(href) ? linkTo(href, new URL(origin)) : undefined
    if (!url) return []
    // A click also runs the link's handler, which may sign out whatever the address is.
    return { url, text, index, clickable: usable && !SIGN_OUT.test(`${text} ${url.search}`) }
  })
}
