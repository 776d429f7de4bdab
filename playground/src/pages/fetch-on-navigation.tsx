import { Banner } from '../components.tsx'

const DESTINATIONS = {
  'missing-prefetch': 'No loader asks for the reviews',
  'key-mismatch': 'The loader asks for nearly the right key',
  'refetch-after-hydration': 'The hook fetches what the loader just did',
  waterfall: 'One fetch waits for another',
}

export function Page() {
  return Object.entries(DESTINATIONS).map(([page, label]) => (
    <Banner key={page}>
      <a href={import.meta.env.BASE_URL + page} data-in-browser>
        {label}
      </a>
    </Banner>
  ))
}

export const description = 'These links run their loaders in the browser, with no page load. Follow one.'
