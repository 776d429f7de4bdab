import { route } from '@react-router/dev/routes'

export default ['correct', 'faulty', 'trpc', 'numbered', 'linked', 'stale'].map((name) =>
  route(name, `routes/${name}.tsx`),
)
