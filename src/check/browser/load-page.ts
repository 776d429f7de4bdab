import type { Page, Response } from 'playwright-core'
import { CheckError, firstLine, TIMED_OUT } from '../check-error.ts'
import type { Target } from '../targets.ts'

/** Returns whether there is a page to audit. */
function checkResponse(response: Response, { named }: Target): boolean {
  if (response.status() >= 400)
    throw new CheckError(
      `It answered with status ${response.status()}.`,
      "Open it in a browser, and read the dev server's output.",
    )
  const isPage = (response.headers()['content-type'] ?? 'html').includes('html')
  if (named && !isPage) throw new CheckError('It is not an HTML page.', 'Name a route that the app renders.')
  return isPage
}

/** Opens the target's URL, and returns whether there is a page to audit. */
export async function loadPage(page: Page, target: Target, timeoutMs: number): Promise<boolean> {
  let answer: Response | null = null
  page.on('response', (each) => each.request().isNavigationRequest() && (answer = each))
  const response = await page
    .goto(target.url.href, { waitUntil: 'commit', timeout: timeoutMs })
    .catch((error: Error) => {
      // Chrome makes an error of a failure that has no body.
      if (error.message.includes('ERR_HTTP_RESPONSE_CODE_FAILURE') && answer) return answer
      if (!target.named && /Download is starting|ERR_ABORTED/.test(error.message)) return null
      if (error.name === 'TimeoutError')
        throw new CheckError(`${TIMED_OUT} after ${timeoutMs / 1000} s without a response.`, 'Raise --timeout.')
      throw new CheckError(`It did not load: ${firstLine(error)}`, 'Check that the dev server is still running.')
    })
  return response !== null && checkResponse(response, target)
}
