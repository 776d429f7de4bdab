import { useSuspenseQuery } from '@tanstack/react-query'
import { Suspense } from 'react'
import { options } from '../../shared/options'

function Comments() {
  return <p>{useSuspenseQuery(options('comments')).data}</p>
}

export default function Page() {
  return (
    <Suspense>
      <p>{useSuspenseQuery(options('post')).data}</p>
      <Comments />
    </Suspense>
  )
}
