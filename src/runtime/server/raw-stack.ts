import type { Site } from '../../core/events.ts'

function formatRaw(_: Error, frames: NodeJS.CallSite[]): string {
  let stack = ''
  for (const frame of frames) {
    const file = frame.getScriptNameOrSourceURL()
    // One stand-in is enough to show where a run of app frames ends.
    const line = !file
      ? ''
      : file.includes('node_modules') || file.startsWith('node:')
        ? '    at (node_modules:1:1)\n'
        : `    at ${frame.getFunctionName() ?? 'eval'} (${file}:${frame.getLineNumber()}:${frame.getColumnNumber()})\n`
    if (!stack.endsWith(line)) stack += line
  }
  return stack
}

function withFormat<Result>(format: typeof formatRaw, read: () => Result): Result {
  const { prepareStackTrace } = Error
  Error.prepareStackTrace = format
  try {
    return read()
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}

/** The line of the running code at which `error` was made. */
export function getRunningLine(error: Error): number {
  return withFormat(
    (_, [frame]) => String(frame?.getLineNumber()),
    () => Number(error.stack),
  )
}

/**
 * Returns a function that swaps an `Error`, whose frames keep the app's objects alive, for its text. The positions are
 * those of the code that ran: a module runner would map them, slowly, and `ssrLoadModule` would not.
 */
export function siteSealer(): (site: Site) => Site {
  const sealed = new Map<Site | string | undefined, Site>()
  return (site) => {
    if (!sealed.has(site)) {
      const stack = withFormat(formatRaw, () => site.stack)
      if (!sealed.has(stack)) sealed.set(stack, { stack })
      sealed.set(site, sealed.get(stack)!)
    }
    return sealed.get(site)!
  }
}
