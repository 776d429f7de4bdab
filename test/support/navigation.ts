import { NAVIGATION_SYMBOL, REPORT_PATH } from '../../src/core/protocol/page.ts'

export async function fetchNavigations(origin) {
  return (await (await fetch(origin + REPORT_PATH)).json()).navigations
}

/** Does what makes the page navigate, and waits for the audit of the navigation that ends at its new URL. */
export async function navigate(page, act, path?) {
  const before = await page.evaluate((name) => globalThis[Symbol.for(name)]?.load, NAVIGATION_SYMBOL)
  await act()
  const handle = await page.waitForFunction(
    ([name, before, path]) => {
      const view = globalThis[Symbol.for(name)]
      return view?.settled && view.load !== before && view.name.endsWith(path ?? '') && view
    },
    [NAVIGATION_SYMBOL, before, path],
    { polling: 25 },
  )
  const view = await handle.jsonValue()
  const audit = (await fetchNavigations(new URL(page.url()).origin)).find(({ id }) => id === view.load)
  return { view, audit }
}
