export interface Range {
  start: number
  end: number
  text: string
  /** It inserts one item of a list, beside which another edit may insert its own. */
  isItem?: boolean
}

/** A whole file before and after an edit, as bytes, so that its byte-order mark and line ends are kept. */
export interface FileEdit {
  /** Absolute. */
  path: string
  /** Absent for a file that the edit creates. */
  before: Uint8Array | undefined
  after: Uint8Array
  /** What turns the one into the other, as text. Absent if the edit cannot share its file with another. */
  ranges?: Range[]
}
