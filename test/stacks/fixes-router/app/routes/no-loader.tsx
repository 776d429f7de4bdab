import { useQuery } from '@tanstack/react-query'
import { useParams } from 'react-router'
import { Show, textQuery } from '../../shared/shapes'

export default function Page() {
  const id = useParams().id!
  return <Show texts={[useQuery(textQuery('tags', id)).data]} />
}
