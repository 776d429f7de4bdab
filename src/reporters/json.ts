import type { Audit, Finding, Report } from '../core/finding.ts'

function toPublicFinding(finding: Finding): Finding {
  return { ...finding, summary: undefined, detail: undefined, fixParts: undefined, regions: undefined }
}

const toPublicAudit = (audit: Audit): Audit => ({ ...audit, findings: audit.findings.map(toPublicFinding) })

/** The report for `JSON.stringify`, without what findings carry only for the terminal. */
export function toPublicReport<Given extends Report>(report: Given): Given {
  return { ...report, audits: report.audits.map(toPublicAudit), navigations: report.navigations?.map(toPublicAudit) }
}
