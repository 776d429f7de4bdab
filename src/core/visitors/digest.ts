// `crypto.subtle` is missing on plain HTTP. These need only tell values apart, as no output holds one.
import type { Secret } from './replay.ts'

const BASE = 0x01000193

export function hashText(text: string, salt: number): string {
  let [a, b] = [salt ^ text.length, ~salt]
  for (let index = 0; index < text.length; index += 1) {
    a = Math.imul(a ^ text.charCodeAt(index), 0x9e3779b1)
    b = Math.imul(b + (a ^= a >>> 15), 0x85ebca6b)
    b ^= b >>> 13
  }
  return `${(a >>> 0).toString(36)}-${(b >>> 0).toString(36)}`
}

const roll = (hash: number, code: number): number => (Math.imul(hash, BASE) + code) | 0

export function hashSecret(name: string, value: string, salt: number): Secret {
  let rolling = 0
  for (let index = 0; index < value.length; index += 1) rolling = roll(rolling, value.charCodeAt(index) ^ salt)
  return { name, length: value.length, rolling, digest: hashText(value, salt) }
}

/** Whether the secret stands anywhere in the text, found in one pass. */
export function holdsSecret(text: string, { length, rolling, digest }: Secret, salt: number): boolean {
  if (text.length < length) return false
  let [hash, weightOfOldest] = [0, 1]
  for (let end = 0; end < text.length; end += 1) {
    hash = roll(hash, text.charCodeAt(end) ^ salt)
    if (end < length) weightOfOldest = Math.imul(weightOfOldest, BASE)
    else hash = (hash - Math.imul(text.charCodeAt(end - length) ^ salt, weightOfOldest)) | 0
    if (hash === rolling && hashText(text.slice(end + 1 - length, end + 1), salt) === digest) return true
  }
  return false
}
