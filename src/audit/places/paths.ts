// Paths as text, for code that also runs in a browser. Windows separators and drive letters are handled on any system.

function normalize(path: string): string {
  const plain = path.startsWith('file://') ? decodeURIComponent(path.slice('file://'.length)) : path
  return plain.replaceAll('\\', '/').replace(/^\/?([a-z]):/i, (_, drive: string) => `${drive.toUpperCase()}:`)
}

export function isAbsolute(path: string): boolean {
  return /^(\w:)?\//.test(normalize(path))
}

/** Whether the file is under `node_modules`, or under a directory of tools. */
export function isDependency(path: string, toolDirectory: string): boolean {
  const file = normalize(path)
  return file.includes('/node_modules/') || file.startsWith(`${normalize(toolDirectory)}/`)
}

export function absolutePath(root: string, path: string): string {
  if (isAbsolute(path)) return path
  const parts = normalize(root).replace(/\/$/, '').split('/')
  for (const part of path.split('/')) {
    if (part === '..') parts.pop()
    else parts.push(part)
  }
  return parts.join('/')
}

export function relativePath(root: string, path: string): string {
  const [from, to] = [normalize(root).replace(/\/$/, '').split('/'), normalize(path).split('/')]
  // There is no relative path to another drive.
  if (from[0] !== to[0]) return to.join('/')
  let common = 0
  while (common < from.length && from[common] === to[common]) common += 1
  return [...from.slice(common).map(() => '..'), ...to.slice(common)].join('/')
}
