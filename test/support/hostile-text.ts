import fc from 'fast-check'

const FRAGMENTS = [
  '\n',
  '\r',
  '\u001b[2J',
  '\u001b]8;;x\u0007',
  '\u009b',
  '\u202e',
  '::error::x',
  '##[error]',
  '%0A',
  '`',
  '```',
  '|',
  '\\',
  '<script>',
  '</code>',
  '[a](b)',
  '**',
  '&lt;',
  "'",
  '"',
  ',',
  'https://a.example',
]

/** Text made of what terminals, GitHub Actions, Markdown and HTML would act on. */
export const hostileText = fc
  .array(fc.oneof(fc.constantFrom(...FRAGMENTS), fc.string({ maxLength: 3 })), { maxLength: 6 })
  .map((parts) => parts.join(''))
