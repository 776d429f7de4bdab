import type { Node, NodeOfType } from '../../analysis/syntax/ast.ts'
import { conjuncts } from './logic.ts'
import { trace } from './trace.ts'
import { FALSE, type Built, type Value } from './value.ts'

/** The code that makes a built value, in which its variable is called `name`. Steps that never run are left out. */
export function recipeOf(
  { binding, steps, frame: outer }: Built,
  name = binding.name,
): { type?: Value; start?: Value; steps: Value[] } {
  const frame = { ...outer, building: { binding, name } }
  const { id, init } = binding.declaration as NodeOfType<'VariableDeclarator'>
  const code = (node: Node): Value => ({ kind: 'code', node, frame })
  const mayRun = (step: Node): boolean =>
    step.type !== 'IfStatement' || step.alternate !== null || !conjuncts(trace(step.test, frame)).includes(FALSE)
  return {
    type: id.typeAnnotation ? code(id.typeAnnotation) : undefined,
    start: init ? trace(init, frame) : undefined,
    steps: steps.filter(mayRun).map(code),
  }
}

export function ingredientsOf(built: Built): Value[] {
  const { start, steps } = recipeOf(built)
  return start ? [start, ...steps] : steps
}
