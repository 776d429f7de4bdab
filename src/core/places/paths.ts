// Paths for code that also runs in a browser. Windows separators and drive letters are handled on any system.
import * as pathe from 'pathe'

function toPath(file: string): string {
  const path = file.startsWith('file://') ? decodeURIComponent(file.slice('file://'.length)) : file
  return pathe.normalize(path.replace(/^\/(?=[a-z]:)/i, ''))
}

export function isAbsolute(path: string): boolean {
  return pathe.isAbsolute(toPath(path))
}

/** Whether the file is under `node_modules`, or under a directory of tools. */
export function isDependency(path: string, toolDirectory: string): boolean {
  const file = toPath(path)
  return file.includes('/node_modules/') || file.startsWith(`${toPath(toolDirectory)}/`)
}

export function absolutePath(root: string, path: string): string {
  return isAbsolute(path) ? path : pathe.join(root, path)
}

export function relativePath(root: string, path: string): string {
  return pathe.relative(toPath(root), pathe.resolve(toPath(root), toPath(path)))
}

const TEST_PATH = /(?:^|[/._-])(?:tests?|testing|specs?|mocks|e2e|stories|storybook)(?:[/._-]|[A-Z])/

/** `path` is from the project's root. */
export function isTestPath(path: string): boolean {
  return TEST_PATH.test(path.replace(/^(?:\.\.\/)+/, ''))
}
