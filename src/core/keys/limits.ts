/** The size to which the probe cuts a key: the length of a string, the nesting, and the number of values. */
export const KEY_LIMITS = { text: 1000, depth: 16, values: 500 }
