import { createLocator } from '../audit/locations.ts'
import { absolutePath, isAbsolute, isDependency, relativePath } from '../audit/paths.ts'
import { guardTests, type VitestApi, type WithLocator } from './guard-tests.ts'

// In Node, Vitest maps a stack to the original source as it is read, and shows an error's stack as it stands.
const withLocator: WithLocator = ({ root, ownDirectory }, work) => {
  const isAppFile = (file: string): boolean => isAbsolute(file) && !isDependency(file, ownDirectory)
  return work(
    createLocator((frame) => (isAppFile(frame.file) ? { ...frame, file: relativePath(root, frame.file) } : undefined)),
    (locations) =>
      locations.map(
        ({ name = 'anonymous', file, line, column }) =>
          `    at ${name} (${absolutePath(root, file)}:${line}:${column})`,
      ),
  )
}

export function guardTestsInNode(vitest: VitestApi): void {
  guardTests(vitest, withLocator)
}
