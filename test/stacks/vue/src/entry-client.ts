import { hydrate } from '@tanstack/vue-query'
import { createApp } from './app'

const { app, queryClient } = await createApp(location.pathname)
hydrate(queryClient, JSON.parse(document.getElementById('state').textContent))
app.mount('#root')
