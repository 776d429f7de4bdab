import type { Site } from './events.ts'
import type { Location } from './finding.ts'

/** The app code behind a call site: the call itself, then its callers. */
export type Locate = (site: Site | undefined) => Location[]

export interface Frame {
  file: string
  line: number
  column: number
  name?: string
}

const MOST_FRAMES = 4

// Stack parsers from npm drop the parentheses in a path, and route groups such as `(shop)/page.tsx` have them.
const V8_FRAME = /^\s+at (?:async )?(?:([^()/\\]*) \()?(.+):(\d+):(\d+)\)?$/
const FIREFOX_OR_SAFARI_FRAME = /^([^@]*)@(.+):(\d+):(\d+)$/

function toFrame(text: string): Frame[] {
  const [, callee, file, line, column] = V8_FRAME.exec(text) ?? FIREFOX_OR_SAFARI_FRAME.exec(text) ?? []
  if (!file) return []
  const name = callee
    ?.replace(/ \[as .*/, '')
    .split(/[ .]/)
    .at(-1)
  return [
    { file, line: Number(line), column: Number(column), name: /^(?!eval$)[\w$]+$/.test(name ?? '') ? name : undefined },
  ]
}

/** The frames of a V8, Firefox or Safari stack, less the native ones. */
export function framesOf(site: Site | undefined): Frame[] {
  return site?.stack?.split('\n').flatMap(toFrame) ?? []
}

/** Finds the first unbroken run of app frames. `resolve` returns nothing for a frame outside the app. */
export function createLocator(resolve: (frame: Frame) => Location | undefined): Locate {
  const known = new Map<string, Location[]>()
  return (site) => {
    const stack = site?.stack
    if (!stack) return []
    let locations = known.get(stack)
    if (locations) return locations
    known.set(stack, (locations = []))
    for (const frame of framesOf(site)) {
      const location = resolve(frame)
      if (location) locations.push(location)
      if (locations.length === MOST_FRAMES || (!location && locations.length > 0)) break
    }
    return locations
  }
}

export function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`
}
