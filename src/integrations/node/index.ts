import type { CheckOptions } from '../../check/options.ts'
import type { CheckReport } from '../../core/finding.ts'
import { startCheckProcess } from './check-process.ts'

export type { CheckOptions, CheckReport }
export type { RouteStatus } from '../../core/finding.ts'

/**
 * Runs the route check, and resolves to its report, whose `passed` is the verdict. It prints nothing, and leaves no
 * process behind. It rejects if the check cannot start, or when `signal` aborts.
 */
export async function check({
  signal,
  ...options
}: CheckOptions & { signal?: AbortSignal } = {}): Promise<CheckReport> {
  signal?.throwIfAborted()
  const { call, close } = startCheckProcess()
  signal?.addEventListener('abort', close)
  try {
    await call('open', options)
    return await call('check', null)
  } catch (error) {
    throw signal?.aborted ? signal.reason : error
  } finally {
    signal?.removeEventListener('abort', close)
    await close()
  }
}
