import { createLocator } from '../audit/locations.ts'
import { isAbsolute, isDependency, relativePath } from '../audit/paths.ts'
import { guardTests } from './guard-tests.ts'

// Vitest has mapped these stacks to the original source already.
guardTests(({ root, ownDirectory }, work) =>
  work(
    createLocator((frame) =>
      isAbsolute(frame.file) && !isDependency(frame.file, ownDirectory)
        ? { ...frame, file: relativePath(root, frame.file) }
        : undefined,
    ),
  ),
)
