/** One value for the whole realm, however often its module is bundled, reset or evaluated. */
export function shared<Value>(name: string, create: () => Value): Value {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(name)] ??= create()) as Value
}
