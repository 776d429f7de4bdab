import type { Site } from '../events.ts'
import { getPackageName } from './package-name.ts'

/** A place in the original source. The file is relative to the root; line and column start at 1. */
export interface Location {
  file: string
  line: number
  column: number
  /** The enclosing function, where the stack names one. */
  name?: string
}

/** The app code behind a call site: the call itself, then its callers. */
export type Locate = (site: Site | undefined) => Location[]

export interface Frame {
  file: string
  line: number
  column: number
  name?: string
}

/** Helpers may take up many of these, ahead of the line that chose the query. */
const MOST_FRAMES = 20

// Stack parsers from npm drop the parentheses in a path, and route groups such as `(shop)/page.tsx` have them.
const V8_FRAME = /^\s+at (?:async )?(?:([^()/\\]*) \()?(.+):(\d+):(\d+)\)?$/
const FIREFOX_OR_SAFARI_FRAME = /^([^@]*)@(.+):(\d+):(\d+)$/

// React and Vue by the functions that run a component or its effects. Preact ships with its names minified.
// Solid and Svelte need no entry, since there the app's own code calls a package's component.
const RENDERS_COMPONENT = /^(renderWithHooks|commitHookEffectListMount|setupStatefulComponent)\d*$/
const PREACT = /\/node_modules\/(preact\/dist|.*\/deps)\/preact[.-]/

/** The packages that stand between every hook and the probe. */
const LIBRARY_PACKAGES =
  /^(vite-plugin-prefetch-guard|@tanstack\/([\w-]+-query|query-core)|react(-dom|-query)?|preact|vue|@vue\/.*|solid-js|svelte)$/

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
export function parseFrames(site: Site | undefined): Frame[] {
  return site?.stack?.split('\n').flatMap(toFrame) ?? []
}

/** The frames up to the renderer's. Those beyond it tell who happened to start the render, and not who called the hook. */
function parseCallFrames(site: Site | undefined): Frame[] {
  const frames = parseFrames(site)
  const renderer = frames.findIndex(({ name = '', file }) => RENDERS_COMPONENT.test(name) || PREACT.test(file))
  return renderer < 0 ? frames : frames.slice(0, renderer)
}

/** The package that made a call, for a site with no app code behind it. */
export function findCallingPackage(site: Site | undefined): string | undefined {
  return parseCallFrames(site)
    .map(({ file }) => getPackageName(file))
    .find((name) => name !== undefined && !LIBRARY_PACKAGES.test(name))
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
    for (const frame of parseCallFrames(site)) {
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
