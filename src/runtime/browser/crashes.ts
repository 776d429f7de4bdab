import { errorText } from '../probe/library.ts'
import { MOST_CRASHES } from '../../core/protocol/page.ts'

/** The first line of each error that the page does not catch, by which an edit from the overlay is judged. */
export function watchCrashes(): string[] {
  const crashes: string[] = []
  function note(error: unknown): void {
    const line = errorText(error).split('\n')[0]!
    if (crashes.length < MOST_CRASHES && !crashes.includes(line)) crashes.push(line)
  }
  addEventListener('error', ({ error, message }) => note(error ?? message))
  addEventListener('unhandledrejection', ({ reason }) => note(reason))
  return crashes
}
