// A page has no async context, so a request's query is told by when the request goes out, or by what its answer ends.
import type { SentRequest } from '../../../core/events.ts'
import { addRequest, type RequestLog, type RequestWatch } from '../../probe/sent-requests.ts'
import { interceptRequests } from './intercept.ts'

export function watchRequestOwners(): RequestWatch {
  const open = new Set<RequestLog>()
  let running: RequestLog | undefined
  let answer: { request: SentRequest; isCurrent(): boolean; claimed?: SentRequest[] } | undefined

  interceptRequests({
    isListening: () => running !== undefined || open.size > 0,
    onRequest(request) {
      const owner = running ?? (open.size === 1 ? [...open][0] : undefined)
      if (owner) addRequest(owner.sent, request)
      else for (const log of open) addRequest((log.unowned ??= []), request)
    },
    onAnswer: (request, isCurrent) => (answer = { request, isCurrent }),
  })

  function claimAnswer(unowned: SentRequest[]): SentRequest[] | undefined {
    if (!answer?.isCurrent() || !unowned.includes(answer.request)) return undefined
    // An answer that ends a second query is a batch, and belongs to neither.
    if (answer.claimed) return void answer.claimed.splice(0)
    const claimed = (answer.claimed = [answer.request])
    const mayHaveWritten = claimed[0]!.method === 'GET' && unowned.some(({ method }) => method !== 'GET')
    return mayHaveWritten ? undefined : claimed
  }

  return {
    run(log, start) {
      const outer = running
      running = log
      try {
        return start()
      } finally {
        running = outer
      }
    },
    open: (log) => void open.add(log),
    close(log) {
      open.delete(log)
      if (!log.unowned) return log.sent
      return log.sent.length === 0 ? claimAnswer(log.unowned) : undefined
    },
  }
}
