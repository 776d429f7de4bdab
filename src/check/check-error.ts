export const TIMED_OUT = 'It timed out'

/** Something kept a route, or all of them, from being audited. Its message holds the reason and the remedy. */
export class CheckError extends Error {
  readonly reason: string

  /** It may have come of the load on the machine. */
  get isTimeout(): boolean {
    return this.reason.startsWith(TIMED_OUT)
  }

  constructor(reason: string, remedy: string) {
    super(`${reason} ${remedy}`.trim())
    this.reason = reason
  }
}

export function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split('\n')[0]!.replace(/\.?$/, '.')
}
