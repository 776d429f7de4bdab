import colors from 'picocolors'
import type { Output } from '../../check/open-check.ts'
import { plural } from '../../core/phrases.ts'

const CLEAR_LINE = '\r\u001B[K'

function timeLeft(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 5000) * 5
  return seconds < 90 ? `about ${seconds} s left` : `about ${Math.round(seconds / 60)} min left`
}

/** Prints lines, and in a terminal keeps one more below them that says how far the work is. */
export class Progress implements Output {
  readonly #output: NodeJS.WriteStream
  #status = ''

  constructor(output: NodeJS.WriteStream) {
    this.#output = output
  }

  say(line: string): void {
    this.#output.write(`${this.#status && CLEAR_LINE}${line}\n${this.#status}`)
  }

  printAppLine = (line: string): void => this.say(line)

  /** Returns the function that tells of each route done. The line goes when all are. */
  begin(): (done: number, total: number) => void {
    let firstAt: number | undefined
    return (done, total) => {
      if (!this.#output.isTTY) return
      // The first route is no guide to the others, as the dev server starts with it.
      const pace = firstAt === undefined ? undefined : (performance.now() - firstAt) / (done - 1)
      firstAt ??= performance.now()
      const left = pace === undefined ? '' : `, ${timeLeft(pace * (total - done))}`
      this.#status = done < total ? colors.dim(`${done} of ${plural(total, 'route')}${left}`) : ''
      this.#output.write(CLEAR_LINE + this.#status)
    }
  }
}
