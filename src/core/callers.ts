import type { Finding, Location } from './finding.ts'
import { groupBy } from './group-by.ts'

/** A custom hook's line may serve unrelated queries, which its callers tell apart. */
export function getHookCaller({ location, callers }: Finding): Location | undefined {
  return location?.name?.startsWith('use') ? callers?.[0] : undefined
}

/** Each line that needs a comment for these findings. In a custom hook, one would silence the hook's other uses too. */
export function getCommentLocations(findings: readonly Finding[]): Location[] {
  const places = findings.flatMap((finding) => getHookCaller(finding) ?? finding.location ?? [])
  return [...groupBy(places, ({ file, line }) => `${file}:${line}`).values()].map(([place]) => place)
}
