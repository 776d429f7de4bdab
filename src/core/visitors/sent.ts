// Whose answer did the server put in a visitor's page?
import type { SentFault } from '../comparison.ts'
import type { Answer, Answers } from './answers.ts'
import type { Reach } from './audience.ts'
import { shapeDifferences } from './shape.ts'
import { differences, has, isTelling, getPlace, somePaths, type Trait, type Traits } from './traits.ts'

const guestIn = ({ all }: Answers): Answer | undefined => all.find(({ visit }) => visit.isGuest)
const othersIn = ({ all }: Answers, answer: Answer): Answer[] =>
  all.filter((other) => other !== answer && !other.visit.isGuest)

/** The traits that tell `owner` from `other`, if the sent answer has them all. */
function takenFrom(sent: Traits, owner: Traits, other: Traits): Trait[] {
  const telling = differences(owner, other)
  return telling.every((trait) => has(sent, trait)) ? telling : []
}

function credentialFault({ replay: { credential } }: Answer, { isShown }: Answers): SentFault | undefined {
  if (!credential) return undefined
  const { cookie, steps } = credential
  return { kind: 'credential', cookie, paths: steps ? somePaths([{ steps }], isShown) : ['queryKey'] }
}

function otherVisitorFault(answer: Answer, sent: Traits, answers: Answers): SentFault | undefined {
  for (const owner of othersIn(answers, answer)) {
    const { own } = owner
    const rivals = answer.own ? [answer, guestIn(answers)] : answers.all.filter((each) => each !== owner)
    const known = rivals.flatMap((rival) => rival?.own ?? [])
    if (!own || known.length === 0 || known.some((rival) => takenFrom(sent, own, rival).length === 0)) continue
    // An empty cart is the owner's and a stranger's alike.
    const marks = [...own.values()].filter(
      (trait) => isTelling(trait) && has(sent, trait) && !known.some((rival) => has(rival, trait)),
    )
    if (marks.length > 0)
      return { kind: 'other-visitor', owner: owner.visit.visitor, paths: somePaths(marks, answers.isShown) }
  }
  return undefined
}

/** Where no guest could ask, a server that sends two different visitors the same did not ask as either. */
function sentToAll(answer: Answer, sent: Traits, own: Traits, answers: Answers): Trait[] {
  return othersIn(answers, answer).flatMap((other) => {
    const personal = other.own ? differences(own, other.own) : []
    const given = personal.flatMap(({ steps }) => sent.get(getPlace(steps)) ?? [])
    const isSame = other.sent !== undefined && given.every((trait) => has(other.sent!, trait))
    return isSame ? given.filter((trait) => !has(own, trait)) : []
  })
}

/** A list in another order has other flags in each place, whoever it was fetched for. Its ids give that away. */
function isOtherData(sent: Traits, own: Traits, { all }: Answers): boolean {
  const common = [...own.values()].filter(
    (trait) =>
      isTelling(trait) && sent.has(getPlace(trait.steps)) && all.every((each) => !each.own || has(each.own, trait)),
  )
  return common.filter((trait) => has(sent, trait)).length < common.length / 2
}

/** The traits by which the page of a signed-in visitor holds the guest's answer. */
export function guestTraits(answer: Answer, answers: Answers): Trait[] {
  const { sent, own, visit } = answer
  if (!sent || !own || visit.isGuest) return []
  const guests = guestIn(answers)?.own
  const traits = guests ? takenFrom(sent, guests, own) : sentToAll(answer, sent, own, answers)
  const isSure = guests !== undefined && traits.some(isTelling)
  return isSure || traits.length === 0 || !isOtherData(sent, own, answers) ? traits : []
}

export function findSentFault(answer: Answer, answers: Answers): SentFault | undefined {
  const { sent, own, replay } = answer
  const leak = credentialFault(answer, answers) ?? (sent && otherVisitorFault(answer, sent, answers))
  if (leak || !sent || !own || !answers.wereRun) return leak
  const guests = guestTraits(answer, answers)
  if (guests.length > 0)
    return replay.replaced ? undefined : { kind: 'guest', paths: somePaths(guests, answers.isShown) }
  const found = shapeDifferences(own, sent, answers.isShown)
  return found.length > 0 ? { kind: 'shape', differences: found } : undefined
}

/** Texts that only this visitor gets, wherever the sent answer has them. Numbers are too often the same by chance. */
function movedTexts(sent: Traits, own: Traits, rivals: Traits[], { all }: Answers): Trait[] {
  const textsIn = (traits: Iterable<Trait>): Trait[] =>
    [...traits].filter((trait) => trait.type === 'string' && isTelling(trait))
  const listValues = (traits: Trait[]): Set<string> => new Set(textsIn(traits).map(({ value }) => value))
  const guestsPage = all.flatMap(({ visit, sent: theirs }) => (visit.isGuest && theirs ? [theirs] : []))
  const common = listValues([...rivals, ...guestsPage].flatMap((traits) => [...traits.values()]))
  const personal = listValues(rivals.flatMap((rival) => differences(own, rival)))
  return textsIn(sent.values()).filter(({ value }) => personal.has(value) && !common.has(value))
}

/** Returns nothing unless the page holds an answer that a guest would not get. */
export function findOwnPaths(answer: Answer, answers: Answers, reach: Reach | undefined): string[] | undefined {
  const { sent, own, visit } = answer
  if (!sent || !own || visit.isGuest || guestTraits(answer, answers).length > 0) return undefined
  if (reach === 'signed-in') return []
  const guests = guestIn(answers)?.own
  const rivals = guests ? [guests] : othersIn(answers, answer).flatMap((other) => other.own ?? [])
  const personal = rivals.flatMap((rival) => differences(own, rival)).filter((trait) => has(sent, trait))
  const isSure = personal.some(isTelling) || (personal.length > 0 && !isOtherData(sent, own, answers))
  if (isSure) return somePaths(personal, answers.isShown)
  // The server may send the visitor's data in another structure, where no place matches.
  const moved = movedTexts(sent, own, rivals, answers)
  return moved.length > 0 ? somePaths(moved, answers.isShown) : undefined
}
