import { QueryClient } from '@tanstack/react-query'

export const createClient = () => new QueryClient()
