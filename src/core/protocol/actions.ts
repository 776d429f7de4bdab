// What the panel and the dev server say to each other about Apply, Accept, Ignore here and Undo.

export const ACTION_CHANNEL = {
  request: 'prefetch-guard:action',
  outcome: 'prefetch-guard:action-outcome',
  /** The dev server would now run what the action wrote. */
  ready: 'prefetch-guard:action-ready',
} as const

export const ACTIONS = ['apply', 'accept', 'ignore', 'undo'] as const

/** No path or code crosses the socket, only an id: a finding's, or for Undo the one that an outcome gave. */
export interface ActionRequest {
  action: (typeof ACTIONS)[number]
  id: string
  /** For Ignore here. */
  reason?: string
}

/** What the next load showed of an applied edit. One that does not hold has been undone. */
export interface Verdict {
  undoId: string
  holds: boolean
  text: string
}

export interface ActionOutcome extends ActionRequest {
  done: boolean
  /** What was written, or why nothing was. */
  text: string
  /** For what was written, or for a refused Undo that may work later. */
  undoId?: string
}
