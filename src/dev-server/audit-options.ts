import type { Audit } from '../core/finding.ts'
import type { Judgement } from '../core/judgement.ts'
import type { Locate } from '../core/places/locations.ts'
import type { Settings } from '../core/settings.ts'
import type { SourceAnswers } from '../core/source-answers.ts'
import type { FindRoute } from '../core/routes.ts'
import type { Page } from '../reporters/baseline/routes.ts'
import type { Announcer } from './announcer.ts'
import type { Sources } from '../reporters/overlay/page-view.ts'

/** What it takes to judge a page load or a navigation, and to tell of it. */
export interface AuditOptions {
  settings: Settings
  sources: Sources
  announcer: Announcer
  source: SourceAnswers
  /** Turns what the rules found on a page into what is told: with fixes from the source, less the baseline. */
  review(page: Page, judgement: Judgement): Pick<Audit, 'findings' | 'baselined'>
  createLocator(): Locate
  findRoute: FindRoute
}
