import { useQuery } from '@tanstack/react-query'
import { useParams } from 'react-router'
import { get, Show } from '../../shared/shapes'

export default function Page() {
  const id = useParams().id!
  const size = Number(id) * 2
  const likes = useQuery({
    queryKey: ['likes', id, size],
    queryFn: () => get('likes', id, size),
    select: (text) => text.trim(),
  })
  return <Show texts={[likes.data]} />
}
