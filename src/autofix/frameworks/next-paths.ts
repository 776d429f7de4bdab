// A route's URL and params, from the names of its folders.
export interface Param {
  name: string
  type: 'string' | 'string[]' | 'string[] | undefined'
}

function paramOf(segment: string): Param | undefined {
  const [, brackets, dots, name] = /^(\[+)(\.\.\.)?([^\]]+)\]+$/.exec(segment) ?? []
  if (!name) return undefined
  return { name, type: !dots ? 'string' : brackets === '[' ? 'string[]' : 'string[] | undefined' }
}

export function paramsIn(segments: string[]): Param[] {
  return segments.flatMap((segment) => paramOf(segment) ?? [])
}

/** Groups and slots are no part of a URL. */
export function patternOf(segments: string[]): string {
  const parts = segments
    .filter((segment) => !/^(\(.*\)|@.*)$/.test(segment))
    .map((segment) => {
      const param = paramOf(segment)
      return !param ? segment : param.type === 'string' ? `:${param.name}` : '*'
    })
  return `/${parts.join('/')}`
}

/** A slot or an intercepted route shows only where a layout or the way there says so. */
export function isConditional(segments: string[]): boolean {
  return segments.some((segment) => /^(@|\(\.+\))/.test(segment))
}
