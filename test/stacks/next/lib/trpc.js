import { initTRPC } from '@trpc/server'
import { slowly } from '../shared/options'

// The router runs on both sides, which spares this app an endpoint.
const { procedure, router, createCallerFactory } = initTRPC.create({ allowOutsideOfServer: true })
const echo = procedure.input((input) => input).query(({ input }) => slowly(JSON.stringify(input))())

export const appRouter = router({ post: { byId: echo, list: echo, count: echo } })
export const caller = createCallerFactory(appRouter)({})
