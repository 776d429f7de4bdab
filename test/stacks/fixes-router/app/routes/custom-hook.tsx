import { useParams } from 'react-router'
import { Show } from '../../shared/shapes'
import { useTags } from '../use-tags'

export default function Page() {
  const id = useParams().id!
  return <Show texts={[useTags({ postId: id })]} />
}
