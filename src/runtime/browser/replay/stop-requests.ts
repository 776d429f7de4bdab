import type { Outgoing } from './reads.ts'

const refuse = (): Error => new TypeError('[prefetch-guard] A replay does not make this request.')

/**
 * Fails each request that `getFilter`'s function rejects, before it leaves. While there is none, nothing changes.
 * It must run ahead of the app, which may keep its own reference to `fetch`.
 */
export function stopRequests(getFilter: () => ((request: Outgoing) => boolean) | undefined): void {
  const toText = (body: unknown): string | undefined => (typeof body === 'string' ? body : undefined)

  async function checkFetch(...[input, init]: Parameters<typeof fetch>): Promise<void> {
    const given = input instanceof Request ? input : undefined
    const body = init?.body ? toText(init.body) : await given?.clone().text()
    if (!getFilter()!({ method: init?.method ?? given?.method ?? 'GET', url: given?.url ?? String(input), body }))
      throw refuse()
  }
  window.fetch = new Proxy(fetch, {
    apply(target, self, args: Parameters<typeof fetch>) {
      const send = (): Promise<Response> => Reflect.apply(target, self, args)
      return getFilter() ? checkFetch(...args).then(send) : send()
    },
  })

  const opened = new WeakMap<XMLHttpRequest, Outgoing>()
  const { prototype } = XMLHttpRequest
  prototype.open = new Proxy(prototype.open, {
    apply(target, xhr: XMLHttpRequest, args: unknown[]) {
      Reflect.apply(target, xhr, args)
      opened.set(xhr, { method: String(args[0]), url: String(args[1]) })
    },
  })
  prototype.send = new Proxy(prototype.send, {
    apply(target, xhr: XMLHttpRequest, args: unknown[]) {
      if (getFilter()?.({ ...opened.get(xhr)!, body: toText(args[0]) }) === false) throw refuse()
      Reflect.apply(target, xhr, args)
    },
  })
}
