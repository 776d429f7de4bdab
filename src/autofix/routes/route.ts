import type { Side } from '../../core/facts/collector.ts'
import type { Fn, Node } from '../../analysis/syntax/ast.ts'

export type Role = 'component' | 'loader'

/** What the source says of a route. One route is always the same object. */
export interface Route {
  framework: 'tanstack' | 'react-router' | 'next-app' | 'next-pages'
  /** Its module, its options or its Server Component. */
  site: Node
  /** Its URL as its framework spells it. Absent if the source does not say. */
  pattern?: string
  /** Whether it also renders for longer URLs. */
  isLayout: boolean
  /** It is a Server Component below a page, and the framework knows nothing of it. */
  isNested?: boolean
  /** The function to edit. A Server Component is its own loader. */
  loader?: Fn
  /** Whether the loader's first parameter is the router's, and not one of the app's choosing. */
  takesInputs: boolean
  /** As they are written, the one to edit first. */
  loaders: Node[]
  component?: Node
  /** A component that gets the route as its children. */
  shell?: Node
  /** `server` if the loader runs there too, `browser` if it never does. Absent if the source does not say. */
  getSide(): Side | undefined
  /** Outermost first. Gives nothing if the source does not say. */
  getParents(): Route[] | undefined
  /** The loaders of the routes inside it, where the router runs them beside its own. */
  getInnerLoaders?(): Node[]
}
