/** The `Symbol.for` names under which instrumented modules find a probe on `globalThis`. A test may host a server. */
export const PROBE_SYMBOL = {
  app: 'vite-plugin-prefetch-guard:probe',
  server: 'vite-plugin-prefetch-guard:server-probe',
}

/** One value for the whole realm, however often its module is bundled, reset or evaluated. */
export function shared<Value>(name: string, create: () => Value): Value {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(name)] ??= create()) as Value
}
