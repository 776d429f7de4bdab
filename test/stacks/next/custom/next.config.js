// From outside Turbopack's root, as after `npm link`.
const { withPrefetchGuard } = await import(process.env.LINKED_PLUGIN)

export default withPrefetchGuard({ cacheComponents: true })
