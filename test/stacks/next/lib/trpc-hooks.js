import { createTRPCOptionsProxy } from '@trpc/tanstack-react-query'
import { clientForRender } from './client'
import { appRouter } from './trpc'

export const trpc = createTRPCOptionsProxy({ router: appRouter, ctx: {}, queryClient: clientForRender })
