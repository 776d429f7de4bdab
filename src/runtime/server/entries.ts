import type { Client } from '../probe/library.ts'
import { REQUEST_HEADER } from './protocol.ts'
import type { RequestScope } from './request-scope.ts'

/** Runs `handle` in the scope of the request with this id. */
export type Enter = <Result>(id: string | null | undefined, handle: () => Result) => Result

type Handler = (this: unknown, ...args: unknown[]) => unknown

const WRAPPED = Symbol.for('vite-plugin-prefetch-guard:wrapped')

function getRequestId(request: unknown): string | null | undefined {
  return (request as Partial<Request> | undefined)?.headers?.get?.(REQUEST_HEADER)
}

/** An object that refuses is left as it is, and its requests stay out of sight. */
function replace(owner: object, name: string, wrap: (original: Handler) => Handler): void {
  const original: unknown = Reflect.get(owner, name)
  if (typeof original !== 'function' || WRAPPED in original) return
  const value = Object.assign(wrap(original as Handler), { [WRAPPED]: true })
  Reflect.defineProperty(owner, name, { value, configurable: true, writable: true })
}

function wrapFetch(owner: object, enter: Enter): void {
  replace(
    owner,
    'fetch',
    (fetch) =>
      function (...args) {
        return enter(getRequestId(args[0]), () => fetch.apply(this, args))
      },
  )
}

/** Nuxt's entry only makes the Vue app. Its caller renders it, outside the scope, so the app's clients stand for it. */
function wrapVueApp(exports: object, enter: Enter, scope: RequestScope): void {
  const owners = (scope.owners ??= new WeakMap())
  replace(
    exports,
    'default',
    (createApp) => (context) =>
      enter(getRequestId(Object(context).event), async () => {
        const app = await createApp(context)
        const recorder = scope.storage.getStore()
        for (const value of Object.values<Partial<Client> | undefined>(Object(app)._context?.provides ?? {})) {
          if (recorder && typeof value?.getQueryCache === 'function') owners.set(value.getQueryCache(), recorder)
        }
        return app
      }),
  )
}

/** Makes the handler that a server's entry exports run each request in its own scope. */
export function wrapEntry(exports: Record<string, unknown>, enter: Enter, scope: RequestScope, isNuxt: boolean): void {
  if (isNuxt) return wrapVueApp(exports, enter, scope)
  // `export function fetch`, `export default { fetch }`, and a class that has the method.
  for (const owner of [exports, Object(exports.default), Object(Object(exports.default).prototype)])
    wrapFetch(owner, enter)
}
