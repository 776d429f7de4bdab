// A variable that gets its value in several statements, as a `URLSearchParams` does.
import { memoizePerTree } from '../modules/source-tree.ts'
import { findMutations, type Binding } from '../scopes/bindings.ts'
import { contains, getEnclosingFunction, getOutermostWrapper, getOwnNodes, unwrap, type Node } from '../syntax/ast.ts'
import { getEffects } from './side-effects.ts'

const SETUP_STATEMENTS = new Set(['ExpressionStatement', 'IfStatement', 'ForOfStatement'])
const INTERRUPTIONS = new Set(['ReturnStatement', 'AwaitExpression'])
const MAKES_AN_OBJECT = new Set<string | undefined>(['ArrayExpression', 'ObjectExpression', 'NewExpression'])

/** `options.page.size = 1` may change an object that others hold too. */
function isDeepMutation(name: Node): boolean {
  const outer = getOutermostWrapper(getOutermostWrapper(name).parent!).parent!
  const isPath = outer.type === 'MemberExpression' && contains(outer.object, name)
  return isPath && getOutermostWrapper(outer).parent!.type !== 'CallExpression'
}

/** The statements that finish a variable's value. Gives nothing unless they could as well run anywhere else. */
export const findSetupStatements = memoizePerTree((tree, binding: Binding): Node[] | undefined => {
  const { declaration, id, references, writes } = binding
  const [owner, block] = [getEnclosingFunction(id), declaration.parent?.parent]
  if (!owner || declaration.type !== 'VariableDeclarator' || declaration.id !== id || block?.type !== 'BlockStatement')
    return undefined
  const mutations = findMutations(binding).filter((name) => !writes.includes(name))
  const isItsOwn = writes.length === 0 && declaration.init && MAKES_AN_OBJECT.has(unwrap(declaration.init).type)
  if (mutations.length > 0 && (!isItsOwn || mutations.some(isDeepMutation))) return undefined
  const changes = [...writes, ...mutations]
  if (
    changes.some(
      (name) => getEnclosingFunction(name) !== owner || !contains(block, name) || name.start < declaration.end,
    )
  )
    return undefined
  const end = Math.max(...changes.map((name) => name.end))
  const steps = block.body.filter((one) => one.start < end && references.some((name) => contains(one, name)))
  const isPlain = (step: Node): boolean =>
    SETUP_STATEMENTS.has(step.type) &&
    !getOwnNodes(step).some(({ type }) => INTERRUPTIONS.has(type)) &&
    Object.values(getEffects(tree, step, owner)).every((answer) => answer === 'no')
  return steps.every(isPlain) ? steps : undefined
})
