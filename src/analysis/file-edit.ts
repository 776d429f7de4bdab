/** A whole file before and after an edit, as bytes, so that its byte-order mark and line ends are kept. */
export interface FileEdit {
  /** Absolute. */
  path: string
  /** Absent for a file that the edit creates. */
  before: Uint8Array | undefined
  after: Uint8Array
}
