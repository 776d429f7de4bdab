import { hydrate } from '@tanstack/vue-query'
import { readState } from '../shared/streaming'
import { createApp } from './app'

const { app, queryClient } = await createApp(location.pathname)
hydrate(queryClient, readState())
app.mount('#root')
