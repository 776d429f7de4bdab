import { useQuery } from '@tanstack/react-query'
import { useParams } from 'react-router'
import { Show, textQuery } from '../../shared/shapes'

export default function Page() {
  const id = useParams().id!
  const tags = useQuery({ ...textQuery('tags', id), enabled: id !== 'new' })
  return <Show texts={[id === 'new' ? 'none' : tags.data]} />
}
