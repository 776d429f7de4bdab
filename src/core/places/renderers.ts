import type { Site } from '../events.ts'

const RENDERER = /node_modules\/.*(?:react-dom|preact|@vue\/|deps\/vue|solid-js|svelte)/
const TEST_TOOL = /test-utils|testing-library/
const SERVER = /react-dom[-_]server|server-renderer|render-to-string|solid-js\/web\/dist\/server|internal\/server\//

function getRendererFrames(site: Site | undefined): string[] {
  return site?.stack?.split('\n').filter((frame) => RENDERER.test(frame) && !TEST_TOOL.test(frame)) ?? []
}

/** Whether a component made this call, as it rendered or in an effect. */
export function isInRenderer(site: Site | undefined): boolean {
  return getRendererFrames(site).length > 0
}

export function isInServerRenderer(site: Site | undefined): boolean {
  return getRendererFrames(site).some((frame) => SERVER.test(frame))
}
