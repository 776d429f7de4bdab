// Paths for code that also runs in a browser. Windows separators and drive letters are handled on any system.
import * as pathe from 'pathe'

function toPath(file: string): string {
  if (!file.startsWith('file://')) return pathe.normalize(file)
  return pathe.normalize(decodeURIComponent(file.replace(/^file:\/\/(\/(?=[a-z]:))?/i, '')))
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
  return pathe.relative(toPath(root), toPath(path))
}
