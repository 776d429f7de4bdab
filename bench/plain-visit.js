// What the route check is measured against. Usage: node plain-visit.js url…
import { launchBrowser } from './harness.js'

const browser = await launchBrowser()
const page = await browser.newPage()
for (const url of process.argv.slice(2)) await page.goto(url, { waitUntil: 'networkidle' })
await browser.close()
