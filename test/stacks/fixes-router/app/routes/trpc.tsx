import { useQuery } from '@tanstack/react-query'
import { useParams } from 'react-router'
import { Show } from '../../shared/shapes'
import { trpc } from '../trpc'

export default function Page() {
  const id = useParams().id!
  return <Show texts={[useQuery(trpc.echo.queryOptions({ id })).data]} />
}
