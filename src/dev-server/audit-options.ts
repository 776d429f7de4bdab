import type { Audit } from '../audit/finding.ts'
import type { Judgement } from '../audit/judgement.ts'
import type { Locate } from '../audit/places/locations.ts'
import type { Settings } from '../audit/settings.ts'
import type { SourceAnswers } from '../audit/source-answers.ts'
import type { Announcer } from './announcer.ts'
import type { Inquiry } from './inquiry.ts'
import type { Sources } from '../views/page-view.ts'

/** What it takes to judge a page load or a navigation, and to tell of it. */
export interface AuditOptions {
  settings: Settings
  sources: Sources
  announcer: Announcer
  source: SourceAnswers
  /** Turns what the rules found on the route `name` into what is told: with fixes from the source, less the baseline. */
  review(name: string, judgement: Judgement, inquiry?: Inquiry): Pick<Audit, 'findings' | 'baselined'>
  createLocator(): Locate
}
