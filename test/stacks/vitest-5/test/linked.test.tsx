import { QueryClient } from '@tanstack/react-query'
import { render } from '@testing-library/react'
import { HooksClient, HooksProvider, userQuery, useUser } from 'hooks'
import { expect, test } from 'vitest'

const User = () => useUser().data

test.for([true, false])('linked, prefetch %s', async (prefetch) => {
  const client = new HooksClient()
  expect(client).not.toBeInstanceOf(QueryClient)
  if (prefetch) await client.prefetchQuery(userQuery)
  const { container } = render(
    <HooksProvider client={client}>
      <User />
    </HooksProvider>,
  )
  await expect.poll(() => container.textContent).toBe('user')
})
