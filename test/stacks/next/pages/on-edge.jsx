export const config = { runtime: 'experimental-edge' }

export default function Page() {
  return <p>Nothing is prefetched here</p>
}
