/** A whole file before and after a fix, as bytes, so that its encoding and line ends are the fix's own business. */
export interface FileEdit {
  /** Absolute. */
  path: string
  /** Absent for a file that the edit creates. */
  before: Uint8Array | undefined
  after: Uint8Array
}
