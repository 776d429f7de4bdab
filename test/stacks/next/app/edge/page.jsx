import { Reader } from '../readers'

export const runtime = 'edge'

export default function Page() {
  return <Reader queryKey={['reviews']} />
}
