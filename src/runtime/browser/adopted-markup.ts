const SAMPLE = 200

function isOwnedByFramework(element: Element): boolean {
  return Object.getOwnPropertyNames(element).some((name) => name.startsWith('__reactFiber') || name === '__vnode')
}

/** Returns a test of whether the app hydrated the HTML as it is now. A client-side render replaces it instead. */
export function watchMarkup(): () => boolean {
  const all = document.querySelectorAll('body :not(script)')
  const size = Math.min(SAMPLE, all.length)
  const elements = Array.from({ length: size }, (_, index) => all[Math.floor((index * all.length) / size)]!)
  const unowned = elements.filter((element) => !isOwnedByFramework(element))
  // Solid leaves no trace on the elements, but its server marks them.
  let adopted = elements.some((element) => element.hasAttribute('data-hk'))
  return () => (adopted ||= unowned.some(isOwnedByFramework))
}
