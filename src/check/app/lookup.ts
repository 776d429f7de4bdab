import { lookup as lookUpName } from 'node:dns'
import type { LookupFunction } from 'node:net'

/** A browser takes every name under `localhost` for this machine, and the system's resolver may not. */
export const lookup: LookupFunction = (name, options, callback) =>
  lookUpName(name.endsWith('.localhost') ? 'localhost' : name, options, callback)
