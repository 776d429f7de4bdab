import type { Page } from 'playwright-core'

export const LINKS = 'a[href]:not([download])'

const SIGN_OUT = /(?<![a-z])(?:log|sign)[-_ +]?(?:me[-_ ])?(?:out|off)(?![a-z])/i
const ACTING_VERB = '(?:delete|destroy|remove|revoke|unsubscribe)'
const ACTING_PATH = new RegExp(`/${ACTING_VERB}/?$`, 'i')
const ACTING_QUERY = new RegExp(`[?&](?:_?action|_method|cmd|do|op|${ACTING_VERB})(?:[=&]|$)`, 'i')
const ACTING_ATTRIBUTES = '[data-method], [data-turbo-method], [data-confirm], [data-turbo-confirm], [rel~=nofollow i]'

export interface Link {
  url: URL
  text: string
  /** Its place among the page's `LINKS`. */
  index: number
  /** It is hidden, or following it may change something. Nothing loads, clicks or crawls it. */
  acts: boolean
  /** It is not disabled, and opens in the same tab. */
  clickable: boolean
}

export const signsOut = (text: string): boolean => SIGN_OUT.test(text.replace(/(?<=[a-z])(?=[A-Z])/g, ' '))

export function isActingUrl({ pathname, search }: URL): boolean {
  return signsOut(pathname + search) || ACTING_PATH.test(pathname) || ACTING_QUERY.test(search)
}

/** The page's links within the app. */
export async function listLinks(page: Page, origin: string): Promise<Link[]> {
  const anchors = await page.$$eval(
    LINKS,
    (elements, acting) =>
      elements.map((anchor) => {
        // A link may have no box of its own, as when all that it holds is positioned.
        const isShown = [anchor, ...anchor.children].some((element) => {
          const { width, height, right } = element.getBoundingClientRect()
          return element.checkVisibility({ visibilityProperty: true }) && width > 1 && height > 1 && right > 0
        })
        return {
          href: String((anchor as HTMLAnchorElement).href),
          text: [anchor.textContent, anchor.ariaLabel, anchor.getAttribute('title')].join(' '),
          isBarred: !isShown || anchor.matches(acting),
          clickable: !anchor.closest('[inert], [aria-disabled=true], a[target]:not([target=_self], [target=""])'),
        }
      }),
    ACTING_ATTRIBUTES,
  )
  return anchors.flatMap(({ href, text, isBarred, clickable }, index) => {
    const url = URL.canParse(href) ? new URL(href) : undefined
    if (url?.origin !== origin || url.protocol === 'blob:') return []
    url.hash = ''
    const acts = isBarred || signsOut(text) || isActingUrl(url)
    return { url, text, index, acts, clickable: clickable && !acts }
  })
}
