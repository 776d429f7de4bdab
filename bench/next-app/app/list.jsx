'use client'
import { QueryClientProvider, useQuery } from '@tanstack/react-query'
import { useState } from 'react'
import { itemQuery, newClient } from './queries'

export function Providers({ children }) {
  const [client] = useState(newClient)
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>
}

function Item({ id }) {
  return <li>{useQuery(itemQuery(id)).data?.name}</li>
}

export function List({ ids }) {
  return (
    <ul>
      {ids.map((id) => (
        <Item key={id} id={id} />
      ))}
    </ul>
  )
}
