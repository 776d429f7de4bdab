import type { QueryClient } from '@tanstack/react-query'
import { initTRPC } from '@trpc/server'
import { createTRPCOptionsProxy } from '@trpc/tanstack-react-query'
import { get } from '../shared/shapes'

// The router runs on both sides, which spares this app an endpoint.
const t = initTRPC.create({ allowOutsideOfServer: true })
const router = t.router({
  echo: t.procedure.input((input) => input as { id: string }).query(({ input }) => get('echo', input.id)),
})

export const createTrpc = (queryClient: QueryClient) => createTRPCOptionsProxy({ router, ctx: {}, queryClient })
