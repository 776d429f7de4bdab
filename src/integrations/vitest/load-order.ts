// The probe must be in place before the library is used. These edits see to it where Vitest's own order would not.
import MagicString, { type SourceMap } from 'magic-string'
import type { Expression, Program, SpreadElement, Statement } from 'oxc-parser'
import { PROBE_SYMBOL } from '../../runtime/probe/global.ts'
import { MENTIONS_LIBRARY } from '../../transform/instrument.ts'

/** Makes a setup file wait for the plugin's. It still runs in parallel with the user's others. */
export function afterSetup(code: string, setupFile: string): { code: string; map: SourceMap } {
  const source = new MagicString(code).prepend(`import ${JSON.stringify(setupFile)};`)
  return { code: source.toString(), map: source.generateMap({ hires: 'boundary' }) }
}

function getSpecifier(node: Expression | SpreadElement | undefined): string | undefined {
  if (node?.type === 'ImportExpression') return getSpecifier(node.source)
  return node?.type === 'Literal' ? JSON.stringify(node.value) : undefined
}

/** For `vi.mock(library, { spy })`, the name that `vi` goes by and the library's name as source text. */
function spiedLibrary(statement: Statement): { vi: string; library: string } | undefined {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'CallExpression') return undefined
  const { callee, arguments: args } = statement.expression
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return undefined
  const isMock = callee.property.type === 'Identifier' && /^(mock|doMock)$/.test(callee.property.name)
  const library = getSpecifier(args[0])
  const vi = callee.object.name
  if (!isMock || !/^vi(test)?$/.test(vi) || args[1]?.type !== 'ObjectExpression') return undefined
  return library && MENTIONS_LIBRARY.test(library) ? { vi, library } : undefined
}

/** A spy calls the methods that a class had when it was mocked, so the real library has to be watched first. */
export function watchBeforeSpying(code: string, parse: () => unknown): string | undefined {
  if (!code.includes('spy') || !MENTIONS_LIBRARY.test(code)) return undefined
  const probe = `globalThis[Symbol.for(${JSON.stringify(PROBE_SYMBOL.app)})]`
  const statements = (parse() as Program).body
    .flatMap((statement) => spiedLibrary(statement) ?? [])
    .map(
      ({ vi, library }) =>
        `await ${vi}.hoisted(async () => ${probe}?.watch(await ${vi}.importActual(${library}), ${library}));`,
    )
  return statements.length > 0 ? [code, ...statements].join('\n') : undefined
}
