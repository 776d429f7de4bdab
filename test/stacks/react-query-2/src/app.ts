import { createElement } from 'react'
import { useQuery } from 'react-query'

function Page() {
  return createElement('p', {}, useQuery('post', async () => 'loaded').data ?? 'loading')
}

export const element = createElement(Page)
