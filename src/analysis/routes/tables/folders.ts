// The frameworks whose routes are their folders: Next.js and SvelteKit.
import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'pathe'
import type { Route } from '../../../core/routes.ts'
import { joinPattern, listFiles } from './table.ts'

const APP_SHARED = /^(layout|template|loading|error|global-error|not-found|forbidden|unauthorized|default)$/
const PAGES_SHARED = /^_(app|document)$/
const NOT_A_PAGE = /^(api(\/|$)|(_app|_document|_error|404|500)$)|\.d$/

const isGroup = (folder: string): boolean => /^\(.*\)$/.test(folder)
const isAtOrAbove = (file: string, page: string): boolean =>
  dirname(file) === '.' || page.startsWith(`${dirname(file)}/`)

/** The files with one of the extensions, each with its path less that extension. */
function listModules(folder: string, extensions: readonly string[]): { file: string; stem: string }[] {
  const longestFirst = extensions.toSorted((a, b) => b.length - a.length)
  return listFiles(folder).flatMap((file) => {
    const extension = longestFirst.find((each) => file.endsWith(`.${each}`))
    return extension ? { file, stem: file.slice(0, -extension.length - 1) } : []
  })
}

function listAppRoutes(folder: string, extensions: readonly string[]): Route[] {
  const modules = listModules(folder, extensions)
  const shared = modules.filter(({ stem }) => APP_SHARED.test(basename(stem)))
  // A slot's page is part of another's URL, so the main page goes last, and names the route.
  const pages = modules
    .filter(({ stem }) => basename(stem) === 'page' && !/(^|\/)(_|\(\.+\))/.test(stem))
    .sort((a, b) => Number(b.stem.includes('@')) - Number(a.stem.includes('@')))
  return pages.map(({ file, stem }) => {
    const folders = stem.split('/').slice(0, -1)
    const segments = folders.filter((name) => !isGroup(name) && !name.startsWith('@'))
    return {
      pattern: joinPattern(...segments).replace(/%5F/gi, '_'),
      file: join(folder, file),
      modules: shared.filter((each) => isAtOrAbove(each.file, file)).map((each) => join(folder, each.file)),
    }
  })
}

function listPagesRoutes(folder: string, extensions: readonly string[]): Route[] {
  const modules = listModules(folder, extensions)
  const shared = modules.filter(({ stem }) => PAGES_SHARED.test(stem)).map(({ file }) => join(folder, file))
  return modules
    .filter(({ stem }) => !NOT_A_PAGE.test(stem))
    .map(({ file, stem }) => ({
      pattern: joinPattern(stem.replace(/(^|\/)index$/, '')),
      file: join(folder, file),
      modules: shared,
    }))
}

export function listNextRoutes(root: string, extensions: readonly string[] = ['tsx', 'ts', 'jsx', 'js']): Route[] {
  const find = (name: string): string => (existsSync(join(root, name)) ? join(root, name) : join(root, 'src', name))
  return [...listPagesRoutes(find('pages'), extensions), ...listAppRoutes(find('app'), extensions)]
}

export function listSvelteKitRoutes(folder: string): Route[] {
  const files = listFiles(folder)
  const isPart = (file: string, page: string): boolean =>
    basename(file).startsWith('+page')
      ? dirname(file) === dirname(page)
      : /^\+(layout|error)/.test(basename(file)) && isAtOrAbove(file, page)
  return files
    .filter((file) => /^\+page(@.*)?\.(?!server\.|[jt]s$)/.test(basename(file)))
    .map((page) => ({
      pattern: joinPattern(
        ...page
          .split('/')
          .slice(0, -1)
          .filter((name) => !isGroup(name)),
      ),
      file: join(folder, page),
      modules: files.filter((file) => isPart(file, page)).map((file) => join(folder, file)),
    }))
}
