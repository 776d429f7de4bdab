import { useQueries } from '@tanstack/react-query'
import { useParams } from 'react-router'
import { Show, textQuery } from '../../shared/shapes'

export default function Page() {
  const id = useParams().id!
  const results = useQueries({ queries: KINDS.map((kind) => textQuery(kind, id)) })
  return <Show texts={results.map(({ data }) => data)} />
}

const KINDS = ['red', 'blue']
