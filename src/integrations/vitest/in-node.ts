import { dirname } from 'node:path'
import { createLocator } from '../../core/places/locations.ts'
import { absolutePath, isAbsolute, isDependency, relativePath } from '../../core/places/paths.ts'
import { findDefaultScope } from './default-scope.ts'
import type { Trace } from './failure.ts'
import { guardTests, type Judge, type VitestApi } from './guard-tests.ts'
import { judgeTest } from './judge-test.ts'
import { sourceTools } from './source-tools.ts'

// In Node, Vitest maps a stack to the original source as it is read, and shows an error's stack as it stands.
const judgeHere: Judge = async (test, config) => {
  const { root, ownDirectory } = config
  const isAppFile = (file: string): boolean => isAbsolute(file) && !isDependency(file, ownDirectory)
  const locate = createLocator((frame) =>
    isAppFile(frame.file) ? { ...frame, file: relativePath(root, frame.file) } : undefined,
  )
  const trace: Trace = (locations) =>
    locations.map(
      ({ name = 'anonymous', file, line, column }) => `    at ${name} (${absolutePath(root, file)}:${line}:${column})`,
    )
  const scope = config.scope ?? findDefaultScope(dirname(absolutePath(root, test.file)))
  return { ...judgeTest(test, { ...config, scope }, sourceTools(locate, config)), trace }
}

export function guardTestsInNode(vitest: VitestApi): void {
  guardTests(vitest, judgeHere)
}
