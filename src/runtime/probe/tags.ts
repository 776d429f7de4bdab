export interface Tags<Owner extends object, Value> {
  get(owner: Owner): Value | undefined
  set(owner: Owner, value: Value): void
}

// A constructor that returns another object makes a subclass put its private fields on that object.
class Borrower {
  constructor(owner: object) {
    return owner
  }
}

/**
 * Attaches a value to objects, unseen by the app, as a `WeakMap` would. A private field does it here because
 * a `WeakMap` with an entry for every query keeps a request's garbage alive until a full collection.
 */
export function createTags<Owner extends object, Value>(): Tags<Owner, Value> {
  class Tagged extends Borrower {
    #value: Value | undefined

    static get(owner: Owner): Value | undefined {
      return #value in owner ? owner.#value : undefined
    }

    static set(owner: Owner, value: Value): void {
      const tagged = #value in owner ? owner : new Tagged(owner)
      tagged.#value = value
    }
  }
  return Tagged
}
