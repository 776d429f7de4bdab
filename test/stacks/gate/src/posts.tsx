import { useQuery } from '@tanstack/react-query'
import { createRoute } from '@tanstack/react-router'
import { query, root } from './kit.tsx'

export const post = createRoute({ getParentRoute: () => root, path: 'posts/$slug', component: Post })

function Post() {
  return <p>{useQuery(query('post', post.useParams().slug)).data}</p> // finds: fetch-on-navigation/not-prefetched
}
