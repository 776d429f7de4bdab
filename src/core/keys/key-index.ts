import type { Json, QueryKey } from '../events.ts'
import { isContainer } from './match.ts'
import { normalizeSpelling } from './nearness.ts'

const LISTS_TRIED = 3
const TRIED_PER_LIST = 12

function listLeaves(value: Json, path = ''): string[] {
  if (!isContainer(value)) return [`${path}=${normalizeSpelling(value)}`]
  return Object.entries(value).flatMap(([field, inner]) => listLeaves(inner, `${path}/${field}`))
}

interface List<Item> {
  items: Item[]
  /** Every item before this one is taken. */
  start: number
}

/** Offers a bounded number of items whose keys resemble a given key, so that pairing stays linear. */
export class KeyIndex<Item extends { key: QueryKey }> {
  readonly #lists = new Map<string, List<Item>>()
  readonly #taken = new Set<Item>()

  constructor(items: Item[]) {
    for (const item of items) {
      for (const leaf of listLeaves(item.key)) {
        const list = this.#lists.get(leaf)
        if (list) list.items.push(item)
        else this.#lists.set(leaf, { items: [item], start: 0 })
      }
    }
  }

  /** The free items that share the key's rarest values. */
  *candidates(key: QueryKey): Generator<Item> {
    const lists = listLeaves(key).flatMap((leaf) => this.#lists.get(leaf) ?? [])
    for (const list of lists.sort((a, b) => a.items.length - b.items.length).slice(0, LISTS_TRIED)) {
      while (this.#taken.has(list.items[list.start]!)) list.start += 1
      yield* list.items.slice(list.start, list.start + TRIED_PER_LIST).filter((item) => !this.#taken.has(item))
    }
  }

  take(item: Item): void {
    this.#taken.add(item)
  }
}
