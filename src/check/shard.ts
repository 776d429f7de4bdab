import { createHash } from 'node:crypto'
import { Parser } from 'htmlparser2'
import { linkTo } from './browser/links.ts'
import { requestPage } from './browser/request-page.ts'
import { getPath, type Session, type Target } from './session.ts'

export interface Shard {
  /** From 1. */
  index: number
  total: number
}

export interface Share {
  targets: Target[]
  /** The routes that are other shards'. */
  elsewhere: Set<string>
}

function linksIn(html: string, page: URL): URL[] {
  const links: URL[] = []
  const onopentag = (name: string, { href, download }: Record<string, string | undefined>): void => {
    const url = name === 'a' && href !== undefined && download === undefined ? linkTo(href, page) : undefined
    if (url) links.push(url)
  }
  new Parser({ onopentag }).end(html)
  return links
}

/** The links in the server's HTML, which every shard can follow alike, and with no browser. */
async function discover(named: Target[], session: Session): Promise<Target[]> {
  const found = new Map(named.map((target) => [getPath(target.url), target]))
  for (const { url } of found.values()) {
    if (found.size >= session.options.maxPages) break
    for (const visitor of session.visitors) {
      const page = await requestPage(url, visitor, session)
      for (const link of page ? linksIn(page.html, page.url) : [])
        if (!found.has(getPath(link))) found.set(getPath(link), { url: link, named: false })
    }
  }
  return [...found.values()].slice(named.length)
}

/**
 * This shard's routes. Named ones are dealt out in turn. Those of a crawl go by a hash, so that shards which find
 * slightly different links still agree on the rest. A link that only a browser shows stays with whoever finds it.
 */
export async function getShare(named: Target[], { index, total }: Shard, session: Session): Promise<Share> {
  const hashPath = ({ url }: Target): number => createHash('sha256').update(getPath(url)).digest().readUInt32BE()
  const linked = session.options.crawl ? await discover(named, session) : []
  const all = [...named, ...linked]
  const isOwn = (target: Target, place: number): boolean =>
    (place < named.length ? place : hashPath(target)) % total === index - 1
  return {
    targets: all.filter(isOwn),
    elsewhere: new Set(all.flatMap((target, place) => (isOwn(target, place) ? [] : getPath(target.url)))),
  }
}
