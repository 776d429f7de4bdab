export const TABS = { findings: 'Findings', timeline: 'Timeline', routes: 'Routes' } as const

/** Shared by the browser's tabs. */
export interface Memory {
  open: boolean
  tab: keyof typeof TABS
}

/** What one browser tab carries across a reload. */
export interface Trail {
  /** What Apply and Accept wrote, latest last. */
  written?: { text: string; undoId: string }[]
  /** When the panel last wrote a file. */
  actedAt?: number
  /** Where the reload that follows should land. */
  next?: string
  /** How many reloads in a row were each met by another edit at once. */
  streak?: number
}

const STORAGE_KEY = 'prefetch-guard'

type Area = 'localStorage' | 'sessionStorage'

// Storage throws in a sandboxed frame, and the overlay then simply forgets.
function read(area: Area): Record<string, unknown> {
  try {
    return { ...JSON.parse(window[area].getItem(STORAGE_KEY)!) }
  } catch {
    return {}
  }
}

function write(area: Area, value: object): void {
  try {
    window[area].setItem(STORAGE_KEY, JSON.stringify(value))
  } catch {}
}

export function recall(): Memory {
  const { open, tab } = read('localStorage')
  return { open: open === true, tab: tab === 'timeline' ? tab : 'findings' }
}

export function remember(memory: Memory): void {
  write('localStorage', memory)
}

export function trail(): Trail {
  return read('sessionStorage')
}

export function leaveTrail(change: Trail): void {
  write('sessionStorage', { ...trail(), ...change })
}
