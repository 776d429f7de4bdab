const ENCODINGS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' }

/** WHATWG's `decode`, which Node lacks: a byte-order mark names the encoding, or else it is UTF-8. Throws for bad bytes. */
export function decodeJson(bytes: Buffer): string {
  return new TextDecoder(ENCODINGS[bytes.toString('hex', 0, 2)], { fatal: true }).decode(bytes)
}
