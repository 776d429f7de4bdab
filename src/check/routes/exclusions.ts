import { matchesGlob } from 'pathe'
import { trimPath, type FindRoute, type Route } from '../../core/routes.ts'
import { isActingUrl, signsOut, type Link } from '../browser/links.ts'

/** What the check must not request. Each answer is the reason, as a sentence. */
export class Exclusions {
  readonly #globs: readonly string[]
  readonly #base: URL
  readonly #findRoute: FindRoute
  /** For each path that is linked, whether every link to it says that it signs out. */
  readonly #signsOut = new Map<string, boolean>()

  constructor(globs: readonly string[], base: URL, findRoute: FindRoute) {
    this.#globs = globs
    this.#base = base
    this.#findRoute = findRoute
  }

  noteLinks(page: URL, links: readonly Link[]): void {
    // A link with a handler may point at any page, such as the one that it is on.
    this.#signsOut.set(trimPath(page.pathname), false)
    for (const { url, text } of links.filter((link) => !link.url.search)) {
      const path = trimPath(url.pathname)
      this.#signsOut.set(path, signsOut(text) && this.#signsOut.get(path) !== false)
    }
  }

  /** By the user's globs alone. */
  isExcluded({ pathname }: URL): boolean {
    const belowBase = pathname.startsWith(this.#base.pathname)
      ? pathname.slice(this.#base.pathname.length - 1)
      : pathname
    return [pathname, belowBase, this.#findRoute(pathname)?.pattern].some(
      (path) => path && this.#matches(trimPath(path)),
    )
  }

  forUrl(url: URL): string | undefined {
    if (this.isExcluded(url)) return 'It is excluded.'
    const acts = isActingUrl(url) || this.#signsOut.get(trimPath(url.pathname))
    return acts ? 'Loading it may sign out or change something. To check it, name it.' : undefined
  }

  forRoute({ pattern }: Route): string | undefined {
    return this.#matches(pattern)
      ? 'It is excluded.'
      : this.forUrl(new URL(`.${pattern.replaceAll('?', '')}`, this.#base))
  }

  #matches(path: string): boolean {
    return this.#globs.some((glob) => trimPath(glob) === path || matchesGlob(path, glob))
  }
}
