// An example may await its helpers, as in `const { trpc } = await createHelpers()`. The new code then does the same.
import { groupBy } from '../../core/group-by.ts'
import { isConstant } from '../../analysis/queries/identity.ts'
import { lookUpName, type Binding } from '../../analysis/scopes/bindings.ts'
import { getEnclosingFunction, type Node } from '../../analysis/syntax/ast.ts'
import { getText } from '../../analysis/syntax/source-file.ts'
import { print, type Names } from '../plan/print.ts'
import { trace } from '../plan/trace.ts'
import type { Scope } from '../plan/value.ts'
import type { Draft } from './draft.ts'

function getAwaited({ declaration }: Binding): Node | undefined {
  const init = declaration.type === 'VariableDeclarator' ? declaration.init : undefined
  return init?.type === 'AwaitExpression' && isConstant(init) ? init.argument : undefined
}

/** Whether the variable is another function's, and its declaration would mean the same at `place`. */
export function canCopy(binding: Binding, { route }: Scope, place: Node): boolean {
  const { id, declaration, name } = binding
  const pattern = id.parent?.type === 'Property' ? id.parent.parent! : id
  const isForeign = getEnclosingFunction(id) !== route.loader && !lookUpName(name, place)
  return isForeign && pattern.parent === declaration && getAwaited(binding) !== undefined
}

export function printDeclarations({ copied }: Draft, scope: Scope, names: Names): string[] {
  return [...groupBy(copied, ({ declaration }) => declaration).values()].map((all) => {
    const [first] = all
    const pattern =
      first.id.parent === first.declaration ? first.name : `{ ${all.map(({ id }) => getText(id.parent!)).join(', ')} }`
    return `const ${pattern} = await ${print(trace(getAwaited(first)!, scope), names)}`
  })
}
