import type { SourceMapInput } from '@jridgewell/trace-mapping'

/** One module, as the bundler wrote it. */
export interface Generated {
  code: string
  map: SourceMapInput & object
  /** Its source, where the bundler tells that apart from the map. */
  file?: string
}

export interface Place {
  generated: Generated
  line: number
  column: number
}
