import type { ReadEvent } from '../../core/events.ts'
import type { Context, Hook } from './context.ts'
import { isFetching, plainStaleTime, resolveOption, type Observer, type Options } from './library.ts'
import { hookSite } from './hook-site.ts'
import { isLooping } from './key-loops.ts'
import { takesKeyFrom } from './key-source.ts'
import { queryId } from '../../core/keys/snapshot.ts'
import { openRendering, recordShown } from './watch-cache.ts'
import { recordUse } from './watch-client.ts'

const MOST_CAUSES = 8
const DIGITS = /\d+/g

export function isInfinite(observer: Observer): boolean {
  return 'fetchNextPage' in observer
}

function getDataKind(data: unknown): ReadEvent['data'] {
  if (data === undefined) return 'none'
  return typeof data === 'object' && data !== null && 'pages' in data && 'pageParams' in data ? 'pages' : 'other'
}

function afterMicrotask(callback: () => void): void {
  void Promise.resolve().then(callback)
}

/** Records that a hook rendered with `options`. It must run while the app's frames are on the stack. */
export function recordRead(context: Context, observer: Observer, options: Options): Hook | undefined {
  const cache = context.queries.get(observer.getCurrentQuery())?.cache
  const query = cache?.get(options.queryHash)
  if (!query) return undefined
  let hook = context.hooks.get(observer)
  if (!hook) context.hooks.set(observer, (hook = { client: context.loadClientFor(cache!), settledOn: NaN }))
  const client = context.current(hook.client)
  const isNew = hook.hash !== options.queryHash
  const hadOtherKey = isNew && hook.hash !== undefined
  // A key that holds the time may change in any render.
  const replacesKey = hadOtherKey && hook.settledOn !== false
  const mayBeClock = replacesKey && hook.hash!.replace(DIGITS, '') === query.queryHash.replace(DIGITS, '')
  const data = getDataKind(query.state.data)
  const track = context.queries.get(query)
  hook.hash = options.queryHash
  hook.options = options
  const waiting = data === 'none' && options.enabled !== false
  hook.settledOn = waiting || typeof options.enabled === 'function' ? NaN : options.enabled
  if (!client) return hook
  if (waiting && isNew && client.recorder.options.side !== 'server') context.hooksByOptions.set(options, hook)

  const { recorder } = client
  recorder.startUsing(client)
  if (!recorder.isLoading(client)) {
    recordUse(client, query)
    return hook
  }
  if (track?.justLoaded) {
    track.justLoaded = false
    openRendering(context, query, afterMicrotask)
    recordShown(context, client, query, options.suspense === true)
  }

  const infinite = isInfinite(observer)
  const enabled = options.subscribed !== false && resolveOption(options.enabled, query) !== false
  // With `notifyOnChangeProps`, nothing tells whether the component takes the hook's promise.
  const mayUsePromise = options.experimental_prefetchInRender === true && options.notifyOnChangeProps !== undefined
  const suspends = options.suspense === true || context.adapter.alwaysSuspends === true || mayUsePromise
  const isSound = data === (infinite ? 'pages' : 'other')
  hook.site ??= hookSite(context.adapter, recorder, query, options, isSound)
  if (isLooping(hook, recorder)) return hook
  const isKeySource = (hash: string): boolean => takesKeyFrom(query, cache!.get(hash))
  const arrived = data === 'none' && context.rendering.length > 0 ? context.rendering.slice(-MOST_CAUSES) : undefined
  const causes = mayBeClock && !arrived?.some(isKeySource) ? undefined : arrived
  const variant =
    client.id * 16 + Number(enabled) * 8 + Number(suspends) * 4 + Number(infinite) * 2 + Number(data === 'none')
  const updatedAt = query.state.dataUpdatedAt
  const fetching = isFetching(query)
  const staleTime = plainStaleTime(options.staleTime)
  const { site, mounted } = hook
  const commits = recorder.options.commits?.()
  if (data !== 'none' && !isNew && hook.emptyRead?.fetching && hook.emptyRead.commits === 0) commits?.catchUp()
  const read = {
    type: 'read' as const,
    site,
    enabled,
    suspends,
    infinite,
    data,
    fetching,
    staleTime,
    updatedAt,
    mounted,
    showsError: (query.state.status === 'error' && options.retryOnMount === false) || undefined,
    commits: (commits?.isPending && !mounted) || (commits?.isCatchingUp && !replacesKey) ? 0 : commits?.count,
    after: causes?.map(queryId),
    keyFromResult: causes && isNew && (hadOtherKey || causes.some(isKeySource)),
  }
  if (isNew) commits?.noteNewHook(read)
  if (isNew && waiting && !mounted && commits?.isPending && !commits.isCatchingUp && context.adapter.rerenders) {
    const [{ count }, replacedView] = [commits, commits.markPendingViews()]
    hook.onMount = () => replacedView() || (read.commits = count)
  }
  if (recorder.record(client, query, read, variant)) hook.emptyRead = data === 'none' ? read : undefined
  context.noteMeta(client, query, options)
  return hook
}

/** A hook shows only after its read that it waits for the data. */
function noteWaiting(hook: Hook | undefined): void {
  if (hook?.emptyRead) hook.emptyRead.suspends = true
}

function isUnchanged(hook: Hook | undefined, options: Options): boolean {
  return hook !== undefined && hook.hash === options.queryHash && hook.settledOn === options.enabled
}

function adoptHook(context: Context, observer: Observer): Hook | undefined {
  const hook = context.hooksByOptions.get(observer.options)
  if (hook) context.hooks.set(observer, hook)
  return hook
}

/** Vue's hooks never ask for an optimistic result, so there an observer that subscribes or changes is a hook that reads. */
export function findHook(context: Context, observer: Observer): Hook | undefined {
  const hook = context.hooks.get(observer)
  if (context.adapter.rerenders) return hook ?? adoptHook(context, observer)
  if (isUnchanged(hook, observer.options)) return hook
  return recordRead(context, observer, observer.options)
}

export function watchObserver(context: Context, prototype: Observer): void {
  const { getOptimisticResult, fetchOptimistic, setOptions, onSubscribe, trackProp } = prototype

  if (trackProp) {
    prototype.trackProp = function (name) {
      // `use(query.promise)` waits as a suspending hook does.
      if (name === 'promise' && this.options.experimental_prefetchInRender) noteWaiting(context.hooks.get(this))
      trackProp.call(this, name)
    }
  }

  // A mount fetch starts in an effect, with no app frame on the stack. The render is where the line is known.
  prototype.getOptimisticResult = function (options) {
    if (isUnchanged(context.hooks.get(this), options)) return getOptimisticResult.call(this, options)
    try {
      return getOptimisticResult.call(this, options)
    } finally {
      context.safely(() => recordRead(context, this, options))
    }
  }

  prototype.fetchOptimistic = function (options) {
    context.safely(() => {
      const hook = recordRead(context, this, options)
      if (context.adapter.awaitsByFetching) noteWaiting(hook)
    })
    context.observer = this
    try {
      return fetchOptimistic.call(this, options)
    } finally {
      context.observer = undefined
    }
  }

  prototype.setOptions = function (options, notifyOptions) {
    context.observer = this
    try {
      setOptions.call(this, options, notifyOptions)
    } catch (error) {
      // An infinite observer's constructor throws on plain data, before the hook can read.
      if (isInfinite(this)) context.safely(() => recordRead(context, this, this.options))
      throw error
    } finally {
      context.observer = undefined
    }
    if (!context.adapter.rerenders && context.hooks.get(this)) context.safely(() => findHook(context, this))
  }

  prototype.onSubscribe = function () {
    context.safely(() => {
      const hook = findHook(context, this)
      if (!hook) return
      if (!hook.mounted) hook.onMount?.()
      hook.mounted = true
      hook.client?.recorder.recordMount(hook.client)
    })
    context.observer = this
    try {
      onSubscribe.call(this)
    } finally {
      context.observer = undefined
    }
  }
}
