import type { IncomingMessage, OutgoingHttpHeader, ServerResponse } from 'node:http'

type Entry = [name: string, value: OutgoingHttpHeader | undefined]

/** Reads a header that is about to be sent. */
export type GetHeader = (name: string) => OutgoingHttpHeader | undefined

const isNamed = (wanted: string) => (entry: Entry) => String(entry[0]).toLowerCase() === wanted

/** Frameworks build their `Request` from either list. */
export function setRequestHeader({ headers, rawHeaders }: IncomingMessage, name: string, value: string): void {
  const index = rawHeaders.findIndex((text, place) => place % 2 === 0 && text.toLowerCase() === name)
  rawHeaders.splice(index < 0 ? rawHeaders.length : index, 2, name, value)
  headers[name] = value
}

/** `writeHead` takes an object, a list of pairs, or names and values in turn. */
function parse(given: object): { entries: Entry[]; format(entries: Entry[]): unknown } {
  if (!Array.isArray(given)) return { entries: Object.entries(given), format: Object.fromEntries }
  if (Array.isArray(given[0])) return { entries: [...given], format: (entries) => entries }
  const entries = given.flatMap((name, index) => (index % 2 === 0 ? [given.slice(index, index + 2) as Entry] : []))
  return { entries, format: (list) => list.flat() }
}

/**
 * Adds a value to a response's header as the headers leave, if `valueFor` gives one. Node treats the headers given to
 * `writeHead` differently once any has been set, so they stay its arguments, and the value joins them there.
 */
export function appendOnSend(
  response: ServerResponse,
  name: string,
  valueFor: (getHeader: GetHeader) => string | undefined,
): void {
  const writeHead = response.writeHead as (...args: unknown[]) => ServerResponse
  response.writeHead = function (this: ServerResponse, ...args: unknown[]) {
    const place = typeof args[1] === 'string' || args[2] != null ? 2 : 1
    const given = args[place] ? parse(Object(args[place])) : undefined
    const getHeader: GetHeader = (wanted) => given?.entries.findLast(isNamed(wanted))?.[1] ?? this.getHeader(wanted)
    const value = this.headersSent ? undefined : valueFor(getHeader)
    if (value === undefined) return writeHead.apply(this, args)

    const values = [getHeader(name) ?? [], value].flat() as string[]
    if (given) {
      const { entries, format } = given
      const index = entries.findLastIndex(isNamed(name))
      args[place] = format(index < 0 ? [...entries, [name, values]] : entries.with(index, [entries[index]![0], values]))
    } else this.setHeader(name, values)
    return writeHead.apply(this, args)
  }
}
