export const TABS = { findings: 'Findings', timeline: 'Timeline', routes: 'Routes' } as const

/** Shared by the browser's tabs. */
export interface Memory {
  open: boolean
  tab: keyof typeof TABS
}

const STORAGE_KEY = 'prefetch-guard'

type Area = 'localStorage' | 'sessionStorage'

// Storage throws in a sandboxed frame, and the overlay then simply forgets.
export function readStored(area: Area): Record<string, unknown> {
  try {
    return { ...JSON.parse(window[area].getItem(STORAGE_KEY)!) }
  } catch {
    return {}
  }
}

export function store(area: Area, value: object): void {
  try {
    window[area].setItem(STORAGE_KEY, JSON.stringify(value))
  } catch {}
}

export function recall(): Memory {
  const { open, tab } = readStored('localStorage')
  return { open: open === true, tab: tab === 'timeline' ? tab : 'findings' }
}

export function remember(memory: Memory): void {
  store('localStorage', memory)
}
