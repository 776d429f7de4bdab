// An error's message may quote the answer that caused it, and an answer is never shown.

/** As V8 words a failure of `JSON.parse`. */
const UNPARSED = /(?:\.{3})?"[^]*"(?:\.{3})?(?= is not valid JSON)/
/** From where JSON or markup opens to where it last closes, or to the end if it was cut short. */
const BODY =
  /(?:\[\s*)?\{\s*\\?"[^]*\}(?:\s*\])?|\{\s*\\?"[^]*|\[\s*"[^]*"\s*\](?! data is undefined)|<(?:!doctype|html|\?xml)[^]*/i
const REASON = /"(?:message|error)":\s*"([^"\\]{1,100})"/

/** Keeps only the reason that the answer gives. */
export function hideQuotedAnswer(message: string): string {
  return message.replace(UNPARSED, 'the answer').replace(BODY, (body) => `[${REASON.exec(body)?.[1] ?? 'an answer'}]`)
}
