import { relative } from 'pathe'
import { jsDiff } from '../analysis/lazy.ts'

export function formatDiff(root: string, path: string, before: string, after: string): string {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = jsDiff()
  const name = relative(root, path)
  return createTwoFilesPatch(`a/${name}`, `b/${name}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  })
}
