// A variable that gets its value in several statements, as a `URLSearchParams` does.
import { contains, functionAround, ownNodes, unwrap, wrapped, type Node } from './ast.ts'
import { effectsOf } from './effects.ts'
import { mutationsOf, type Binding } from './scope.ts'
import { perTree } from './source-tree.ts'

const STEPS = new Set(['ExpressionStatement', 'IfStatement', 'ForOfStatement'])
const LEAVES = new Set(['ReturnStatement', 'AwaitExpression'])
const MAKES_AN_OBJECT = new Set<string | undefined>(['ArrayExpression', 'ObjectExpression', 'NewExpression'])

/** `options.page.size = 1` may change an object that others hold too. */
function isDeep(name: Node): boolean {
  const outer = wrapped(wrapped(name).parent!).parent!
  const isPath = outer.type === 'MemberExpression' && contains(outer.object, name)
  return isPath && wrapped(outer).parent!.type !== 'CallExpression'
}

/** The statements that finish a variable's value. Gives nothing unless they could as well run anywhere else. */
export const stepsOf = perTree((tree, binding: Binding): Node[] | undefined => {
  const { declaration, id, references, writes } = binding
  const [owner, block] = [functionAround(id), declaration.parent?.parent]
  if (!owner || declaration.type !== 'VariableDeclarator' || declaration.id !== id || block?.type !== 'BlockStatement')
    return undefined
  const mutations = mutationsOf(binding).filter((name) => !writes.includes(name))
  const isItsOwn = writes.length === 0 && declaration.init && MAKES_AN_OBJECT.has(unwrap(declaration.init).type)
  if (mutations.length > 0 && (!isItsOwn || mutations.some(isDeep))) return undefined
  const changes = [...writes, ...mutations]
  if (changes.some((name) => functionAround(name) !== owner || !contains(block, name) || name.start < declaration.end))
    return undefined
  const end = Math.max(...changes.map((name) => name.end))
  const steps = block.body.filter((one) => one.start < end && references.some((name) => contains(one, name)))
  const isPlain = (step: Node): boolean =>
    STEPS.has(step.type) &&
    !ownNodes(step).some(({ type }) => LEAVES.has(type)) &&
    Object.values(effectsOf(tree, step, owner)).every((answer) => answer === 'no')
  return steps.every(isPlain) ? steps : undefined
})
