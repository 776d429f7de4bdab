// What Next.js makes of a file by its place, and which modules it keeps from Server Components.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { relative } from 'pathe'
import { memoizePerTree, type SourceTree } from '../modules/source-tree.ts'
import { getTopLevelBindings } from '../scopes/bindings.ts'
import { getImport } from '../scopes/definitions.ts'
import type { SourceFile } from '../syntax/source-file.ts'

const EXTENSIONS = ['tsx', 'jsx', 'ts', 'js', 'mts', 'mjs']

/** Next.js fails to compile a Server Component that imports one of these, even if it never calls it. */
const CLIENT_ONLY: Record<string, RegExp> = {
  react: /^((Pure)?Component|createContext|use(?!$|Id$|Memo$|Callback$|DebugValue$)\w+)$/,
  'react-dom': /^(flushSync|createPortal|use\w+)$/,
  'next/navigation': /^use/,
  'next/router': /./,
}

/** The module with this path, less its extension. */
export function findModule(tree: SourceTree, stem: string): SourceFile | undefined {
  const path = EXTENSIONS.map((extension) => `${stem}.${extension}`).find((each) => existsSync(each))
  return path === undefined ? undefined : tree.file(path)
}

const findConfig = memoizePerTree((tree) => findModule(tree, join(tree.root, 'next.config')))

/** Gives nothing for a project that is not on Next.js. */
export const getNextConfig = (tree: SourceTree): SourceFile | undefined => findConfig(tree, undefined)

export interface RouteLocation {
  router: 'app' | 'pages'
  /** The router's folder. */
  base: string
  /** The folders below that. */
  folders: string[]
  /** The file's name, less its extension. */
  name: string
}

export function getRouteLocation(tree: SourceTree, { path }: SourceFile): RouteLocation | undefined {
  const [, source = '', router, rest] = /^(src\/)?(app|pages)\/(.*)\.\w+$/.exec(relative(tree.root, path)) ?? []
  if (!rest || !getNextConfig(tree)) return undefined
  const folders = rest.split('/')
  const name = folders.pop()!
  return { router: router as RouteLocation['router'], base: join(tree.root, source, router!), folders, name }
}

export function hasDirective({ program }: SourceFile, text: 'use client' | 'use server'): boolean {
  return program.body.some((node) => 'directive' in node && node.directive === text)
}

/** What the module itself imports that only a Client Component may. */
function findClientOnlyImport(file: SourceFile): string | undefined {
  if (file.program.body.some((node) => node.type === 'ImportDeclaration' && node.source.value === 'client-only'))
    return 'client-only'
  return getTopLevelBindings(file).find((binding) => {
    const imported = getImport(binding)
    return imported && CLIENT_ONLY[imported.specifier]?.test(imported.name)
  })?.name
}

/** Whether a Server Component can have none of the module's values. */
export function isClientModule(tree: SourceTree, file: SourceFile): boolean {
  return (
    getNextConfig(tree) !== undefined && (hasDirective(file, 'use client') || findClientOnlyImport(file) !== undefined)
  )
}
