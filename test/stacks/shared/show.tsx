export function Show({ texts }: { texts: (string | undefined)[] }) {
  if (!import.meta.env.SSR && texts.includes(undefined)) document.documentElement.dataset.waited = 'yes'
  return <main>{texts.join(' ')}</main>
}
