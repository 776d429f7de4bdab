import { cache } from 'react'
import { createClient } from './client'

export const requestClient = cache(createClient)
