import type { PageView } from '../../core/protocol/view.ts'

const MOST_ROUTES = 30

interface Judged {
  view: PageView
  outOfDate?: boolean
}

export interface VisitedRoute {
  /** Its page load and its navigation as one, with the later one's timeline. */
  view: PageView
  outOfDate: boolean
  /** A view's name has its credentials hidden, so it may not load. */
  href: string
  /** The route that its navigation left, and the ids of that navigation's findings. */
  source?: { href: string; groupIds: string[] }
}

const hasFindings = ({ errors, warnings }: PageView): boolean => errors + warnings > 0

function merge(load: PageView | undefined, navigation: PageView | undefined): PageView {
  if (!load || !navigation) return (load ?? navigation)!
  if (!load.serverRendered) return navigation
  return {
    ...navigation,
    errors: load.errors + navigation.errors,
    warnings: load.warnings + navigation.warnings,
    groups: [...load.groups, ...navigation.groups],
    groupsLeftOut: load.groupsLeftOut + navigation.groupsLeftOut,
  }
}

/** What is known of the routes that this page has shown. */
export class Visited {
  /** In the order of their latest visits. */
  readonly #routes = new Map<string, { href: string; load?: Judged; navigation?: Judged }>()
  #sequence = -1
  #current = ''

  add(view: PageView): void {
    const { name, sequence } = view
    const isLatest = sequence === this.#sequence && view.from !== undefined
    const isNext = sequence > this.#sequence || (isLatest && name !== this.#current)
    if (isLatest && isNext) this.#forgetRedirect()
    const route = this.#routes.get(name) ?? (isNext ? { href: name } : undefined)
    if (!route) return
    if (isNext) {
      this.#sequence = sequence
      this.#current = name
      if (name.split('?')[0] === location.pathname) route.href = location.href
      this.#routes.delete(name)
      this.#routes.set(name, route)
      if (this.#routes.size > MOST_ROUTES) this.#routes.delete(this.#routes.keys().next().value!)
    }
    if (view.revisit && (route.load || route.navigation)) return

    const kind = view.from === undefined ? 'load' : 'navigation'
    const known = route[kind]
    if (known && known.view.sequence >= sequence) {
      if (known.view.sequence === sequence) known.view = view
      return
    }
    // A second visit finds its data in the cache. That clears no fault: only an edit can.
    if (known && !known.outOfDate && hasFindings(known.view) && !hasFindings(view)) return
    route[kind] = { view }
  }

  /** A navigation that redirects changes its name. */
  #forgetRedirect(): void {
    const route = this.#routes.get(this.#current)!
    if (route.navigation?.view.sequence === this.#sequence) route.navigation = undefined
    if (!route.load && !route.navigation) this.#routes.delete(this.#current)
  }

  #findSource({ from, groups }: PageView): VisitedRoute['source'] {
    // With no server, a load is judged as a navigation too.
    const hasServer = [...this.#routes.values()].some(({ load }) => load?.view.serverRendered)
    return from && hasServer
      ? { href: this.#routes.get(from)?.href ?? from, groupIds: groups.map(({ id }) => id) }
      : undefined
  }

  markOutOfDate(): void {
    for (const { load, navigation } of this.#routes.values())
      for (const judged of [load, navigation]) if (judged) judged.outOfDate = true
  }

  /** The current route comes first. */
  list(): VisitedRoute[] {
    return [...this.#routes.values()].reverse().map(({ href, load, navigation }) => ({
      href,
      source: navigation && this.#findSource(navigation.view),
      view: merge(load?.view, navigation?.view),
      outOfDate: Boolean(navigation?.outOfDate || (load?.outOfDate && (!navigation || hasFindings(load.view)))),
    }))
  }
}
