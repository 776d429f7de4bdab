/**
 * A visitor's time zone is not the server's, so a key that holds one must differ here too. This one has the same
 * offset under another name, so that dates read the same, and no verdict depends on the hour of the run.
 */
export function pickOtherTimeZone(): string | undefined {
  const getOffset = (timeZone: string): string | undefined =>
    new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).formatToParts().at(-1)?.value
  const own = new Intl.DateTimeFormat().resolvedOptions().timeZone
  const offset = getOffset(own)
  return Intl.supportedValuesOf('timeZone').find((zone) => zone !== own && getOffset(zone) === offset)
}
