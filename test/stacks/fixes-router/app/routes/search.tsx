import { useQuery } from '@tanstack/react-query'
import { useParams, useSearchParams } from 'react-router'
import { Show, textQuery } from '../../shared/shapes'

export default function Page() {
  const id = useParams().id!
  const [search] = useSearchParams()
  const page = Number(search.get('page') ?? 1)
  return <Show texts={[useQuery(textQuery(id, page)).data]} />
}
