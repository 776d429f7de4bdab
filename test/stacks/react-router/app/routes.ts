import { route } from '@react-router/dev/routes'

export default ['correct', 'faulty', 'trpc'].map((name) => route(name, `routes/${name}.tsx`))
