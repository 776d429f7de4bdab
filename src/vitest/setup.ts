import { createLocator } from '../audit/locations.ts'
import { absolutePath, isAbsolute, isDependency, relativePath } from '../audit/paths.ts'
import { guardTests } from './guard-tests.ts'

// In Node, Vitest maps a stack to the original source as it is read, and shows an error's stack as it stands.
guardTests(({ root, ownDirectory }, work) => {
  const isAppFile = (file: string): boolean => isAbsolute(file) && !isDependency(file, ownDirectory)
  return work(
    createLocator((frame) => (isAppFile(frame.file) ? { ...frame, file: relativePath(root, frame.file) } : undefined)),
    (locations) =>
      locations.map(
        ({ name = 'anonymous', file, line, column }) =>
          `    at ${name} (${absolutePath(root, file)}:${line}:${column})`,
      ),
  )
})
