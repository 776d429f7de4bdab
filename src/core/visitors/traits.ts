// Prints as flat lists of what stands where, and the ways to compare them.
import type { Fingerprint, Step } from './replay.ts'

const PATHS_NAMED = 3

export interface Trait {
  steps: Step[]
  /** `object`, `array`, or a value's type. */
  type: string
  /** A value's digest, an array's length or an object's field names. */
  value: string
}

/** By their exact place. */
export type Traits = Map<string, Trait>

export const getPlace = (steps: readonly Step[]): string => steps.join('/')

export function getTraits(print: Fingerprint, steps: Step[] = [], traits: Traits = new Map()): Traits {
  const add = (type: string, value: string): unknown => traits.set(getPlace(steps), { steps, type, value })
  if (typeof print === 'string') add(...(print.split(':') as [string, string]))
  else if (Array.isArray(print)) {
    add('array', String(print.length))
    print.forEach((item: Fingerprint, index) => getTraits(item, [...steps, index], traits))
  } else {
    add('object', Object.keys(print).sort().join())
    for (const [field, inner] of Object.entries(print)) getTraits(inner, [...steps, field], traits)
  }
  return traits
}

/** A place as it may be shown. Indexes collapse, and so do the field names that `isShown` does not vouch for. */
export function formatPath(
  steps: readonly Step[],
  isShown = (field: string): boolean => !field.startsWith('*'),
): string {
  return `data${steps.map((step) => (typeof step === 'number' ? '[]' : `.${isShown(step) ? step : '*'}`)).join('')}`
}

export function somePaths(traits: readonly Pick<Trait, 'steps'>[], isShown: (field: string) => boolean): string[] {
  return [...new Set(traits.map(({ steps }) => formatPath(steps, isShown)))].slice(0, PATHS_NAMED)
}

export function has(traits: Traits, { steps, type, value }: Trait): boolean {
  const own = traits.get(getPlace(steps))
  return own?.type === type && own.value === value
}

/** The traits of `one` in whose place `other` has something else. */
export function differences(one: Traits, other: Traits): Trait[] {
  return [...one].flatMap(([place, trait]) => (other.has(place) && !has(other, trait) ? trait : []))
}

/** Text or a number that is not empty. A flag or a count of nothing is the same for many. */
export function isTelling({ type, value }: Trait): boolean {
  return (type === 'string' || type === 'number') && value !== ''
}

/**
 * For each list of runs, what all of its runs have. What changes in one row of a list is left out of every row, and
 * of everyone's answer: with a shuffled list, some values are the same twice by chance.
 */
export function steadyTraits(lists: readonly (readonly Fingerprint[])[]): Traits[] {
  const all = lists.map((runs) => runs.map((print) => getTraits(print)))
  const changes = all.flatMap(([first, ...others]) => others.flatMap((other) => differences(first!, other)))
  const changing = new Set(changes.map(({ steps }) => formatPath(steps)))
  return all.map(
    ([first = new Map<string, Trait>(), ...others]) =>
      new Map(
        [...first].filter(
          ([, trait]) => others.every((other) => has(other, trait)) && !changing.has(formatPath(trait.steps)),
        ),
      ),
  )
}
