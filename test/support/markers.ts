import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** Each finding as `rule/cause file:line`, sorted. */
export function summarize(findings) {
  return findings
    .map(({ rule, cause, location }) => `${rule}${cause ? `/${cause}` : ''} ${location?.file}:${location?.line}`)
    .sort()
}

/** The same, for the `// finds: rule/cause` comments of a file. With `block`, only those in that exported value. */
export function markedFindings(root, file, block?) {
  let current
  const marks = readFileSync(join(root, file), 'utf8')
    .split('\n')
    .flatMap((line, index) => {
      current = line.match(/^export const (\w+)/)?.[1] ?? current
      const names = block && current !== block ? undefined : line.split('// finds: ')[1]
      return (
        names
          ?.trim()
          .split(', ')
          .map((name) => `${name} ${file}:${index + 1}`) ?? []
      )
    })
  return marks.sort()
}
