// Loading pages with no route table: those that are named, and those that they link to.
import { createHash } from 'node:crypto'
import { CheckError } from '../check-error.ts'
import { DEFAULTS } from '../options.ts'
import type { Session } from '../session.ts'
import { getPageId, type RouteResult, type Target } from '../targets.ts'
import { isForwarded } from './failures.ts'
import { listOnwardUrls, Queue } from './queue.ts'
import type { Schedule } from './schedule.ts'

export interface Pages {
  results: RouteResult[]
  /** How many links the page limit left unvisited. */
  unvisited: number
}

export function listNamedUrls({ options, base, exclusions }: Session): URL[] {
  const urls = options.urls.map((path) => {
    const underBase = path.startsWith('/') && !`${path}/`.startsWith(base.pathname) ? `.${path}` : path
    const url = URL.canParse(underBase, base.href) ? new URL(underBase, base) : undefined
    if (url?.origin === base.origin) return url
    throw new CheckError(
      `The route "${path}" is not on ${base.origin}.`,
      'Name routes by their path, and the server with --url.',
    )
  })
  return urls.filter((url) => !exclusions.isExcluded(url))
}

export async function crawl(schedule: Schedule): Promise<Pages> {
  const { session } = schedule
  const { all, shard, urls, maxPages = DEFAULTS.maxPages } = session.options
  const followsLinks = all || session.options.crawl
  const isOwn = (place: number): boolean => !shard || place % shard.total === shard.index - 1
  // By a hash, so that shards which find slightly different links still agree on the rest.
  const hash = (url: URL): number => createHash('sha256').update(getPageId(url)).digest().readUInt32BE()
  const toTarget = (url: URL, named: boolean, place: number): Target => ({
    url,
    named,
    onlyFor: isOwn(place) ? undefined : 'links',
  })

  const named = listNamedUrls(session).map((url, place) => toTarget(url, true, place))
  const queue = new Queue(schedule)
  for (const target of named) if (followsLinks || !target.onlyFor) queue.add(target)
  if (all || urls.length === 0) queue.add(toTarget(session.base, false, 0))
  await queue.drain(
    (result) => {
      if (followsLinks) for (const url of listOnwardUrls(result, session)) queue.add(toTarget(url, false, hash(url)))
    },
    Math.max(maxPages, queue.size),
  )
  return { results: queue.results.filter((result) => !isForwarded(result)), unvisited: queue.size }
}
