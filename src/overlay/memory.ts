export interface Memory {
  open: boolean
  tab: 'findings' | 'timeline'
}

const STORAGE_KEY = 'prefetch-guard'

// Storage throws in a sandboxed frame, and the overlay then simply forgets.
export function recall(): Memory {
  try {
    const { open, tab } = JSON.parse(localStorage.getItem(STORAGE_KEY)!)
    return { open: open === true, tab: tab === 'timeline' ? tab : 'findings' }
  } catch {
    return { open: false, tab: 'findings' }
  }
}

export function remember(memory: Memory): void {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(memory))
  } catch {}
}
