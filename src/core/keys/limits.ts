/** The size to which the probe cuts a key: the length of a string, the nesting, and the number of values. */
export const KEY_LIMITS = { text: 1000, depth: 16, values: 500 }

/** A hook that fetches under this many new keys in a row, each brought on by the answer before it, will not stop. */
export const KEYS_IN_A_LOOP = 3
