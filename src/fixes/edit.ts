/** A whole file before and after a fix, as bytes, so that its encoding and line ends are the fix's own business. */
export interface FileEdit {
  /** Absolute. */
  path: string
  before: Uint8Array
  after: Uint8Array
}
