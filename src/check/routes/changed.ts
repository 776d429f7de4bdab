import { execFileSync } from 'node:child_process'
import { realpathSync } from 'node:fs'
import { relative, resolve } from 'pathe'
import { CheckError, firstLine } from '../check-error.ts'

/** The files that differ from where this branch left `ref`, committed or not. Their paths are from `root`. */
export function listChangedFiles(ref: string, root: string): string[] {
  const git = (cwd: string, ...args: string[]): string =>
    execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 })
  try {
    const top = git(root, 'rev-parse', '--show-toplevel').trim()
    const base = git(top, 'merge-base', ref, 'HEAD').trim()
    const names =
      git(top, 'diff', '--name-only', '--no-renames', '-z', base) +
      git(top, 'ls-files', '--others', '--exclude-standard', '-z')
    return names
      .split('\0')
      .filter(Boolean)
      .map((name) => relative(realpathSync(root), resolve(top, name)))
  } catch (error) {
    throw new CheckError(
      `Git could not tell what has changed since ${ref}: ${firstLine(Object(error).stderr || error)}`,
      'Fetch that ref with its history, as `fetch-depth: 0` does in GitHub Actions.',
    )
  }
}
