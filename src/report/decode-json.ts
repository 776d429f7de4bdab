/** JSON starts with an ASCII character, so the place of a zero byte tells UTF-16 even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le'
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8'
}

/** The text of a JSON file, however an editor or a shell saved it. Throws if it is neither UTF-8 nor UTF-16. */
export function decodeJson(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
}
