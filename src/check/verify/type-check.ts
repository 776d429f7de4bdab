import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { createDebugger } from '../../core/debug.ts'

const debug = createDebugger('check')

const ERROR = /^(?:(.+)\(\d+,\d+\): )?error (TS\d+): (.*)$/gm

export interface TypeProblem {
  /** Absolute. Absent for an error in the configuration. */
  file?: string
  code: string
  message: string
}

function findCompiler(root: string): string | undefined {
  try {
    const manifest = createRequire(join(root, 'package.json')).resolve('typescript/package.json')
    return join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.tsc)
  } catch (error) {
    debug.caught('find TypeScript', error)
    return undefined
  }
}

/** The errors of `these` beyond those of `those`. An edit moves lines, and may reword what an old error says of a type. */
export function errorsBeyond(these: TypeProblem[], those: TypeProblem[]): TypeProblem[] {
  const [left, right] = [new Set(these), new Set(those)]
  for (const fields of [
    ['file', 'code', 'message'],
    ['file', 'code'],
  ] as const) {
    for (const error of left) {
      const other = [...right].find((each) => fields.every((field) => each[field] === error[field]))
      if (other && right.delete(other)) left.delete(error)
    }
  }
  return [...left]
}

/** Runs the project's own TypeScript. It writes nothing into the project. */
export class TypeChecker {
  readonly #root: string
  readonly #compiler: string
  readonly #scratch = mkdtempSync(join(tmpdir(), 'prefetch-guard-types-'))
  readonly #ending = new AbortController()
  #configs: Promise<string[]> | undefined

  /** Returns nothing for a project without a `tsconfig.json`, or without the compiler. */
  static of(root: string): TypeChecker | undefined {
    const compiler = existsSync(join(root, 'tsconfig.json')) ? findCompiler(root) : undefined
    return compiler === undefined ? undefined : new TypeChecker(root, compiler)
  }

  private constructor(root: string, compiler: string) {
    this.#root = root
    this.#compiler = compiler
    process.once('exit', () => {
      this.#ending.abort()
      rmSync(this.#scratch, { recursive: true, force: true })
    })
  }

  /** Returns nothing if the compiler could not check the source at all. */
  async errors(): Promise<TypeProblem[] | undefined> {
    const errors: TypeProblem[] = []
    for (const config of await (this.#configs ??= this.#withReferences(join(this.#root, 'tsconfig.json')))) {
      const memory = join(this.#scratch, createHash('sha256').update(config).digest('hex'))
      const flags = ['--noEmit', '--pretty', 'false', '--incremental', '--tsBuildInfoFile', memory]
      const { output, failed } = await this.#run(config, flags)
      const found = [...output.matchAll(ERROR)].map(([, file, code, message]) => ({
        file: file && resolve(this.#root, file),
        code: code!,
        message: message!,
      }))
      // After an error in its configuration, the compiler does not read on.
      if (failed && found.every(({ file }) => !file || file.endsWith('.json'))) return undefined
      errors.push(...found)
    }
    return errors
  }

  /** Vite's templates list no files themselves, and refer to a configuration for the app and one for Node. */
  async #withReferences(config: string): Promise<string[]> {
    const { output } = await this.#run(config, ['--showConfig'])
    const { files = [], references = [] }: { files?: string[]; references?: { path: string }[] } = output.startsWith(
      '{',
    )
      ? JSON.parse(output)
      : {}
    if (files.length > 0 || references.length === 0) return [config]
    return references.map(({ path }) => resolve(dirname(config), path))
  }

  #run(config: string, flags: string[]): Promise<{ output: string; failed: boolean }> {
    const options = { cwd: this.#root, maxBuffer: 2 ** 28, signal: this.#ending.signal }
    return new Promise((done) =>
      execFile(process.execPath, [this.#compiler, '--project', config, ...flags], options, (error, output) =>
        done({ output, failed: error !== null }),
      ),
    )
  }
}
