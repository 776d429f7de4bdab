// Bounded schemas, for input that anything on a socket can send.
import * as v from 'valibot'

export const text = (length: number) => v.pipe(v.string(), v.maxLength(length))
export const list = <Item extends v.GenericSchema>(item: Item, length: number) =>
  v.pipe(v.array(item), v.maxLength(length))

export const amount = v.pipe(v.number(), v.finite())
export const flag = v.optional(v.boolean())
export const id = text(200)
