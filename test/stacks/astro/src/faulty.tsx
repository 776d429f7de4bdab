import { useQuery } from '@tanstack/react-query'
import { options } from '../shared/options'
import { Island } from './island'

function Post() {
  const post = useQuery(options('post', 1)) // finds: key-mismatch
  const comments = useQuery(options('comments')) // finds: missing-prefetch
  return <p>{`${post.data} ${comments.data}`}</p>
}

export function PostIsland({ state }) {
  return (
    <Island state={state}>
      <Post />
    </Island>
  )
}
