import { useQuery } from '@tanstack/react-query'
import { textQuery } from '../shared/shapes'

export function useTags({ postId }: { postId: string }) {
  return useQuery(textQuery('tags', postId)).data
}
