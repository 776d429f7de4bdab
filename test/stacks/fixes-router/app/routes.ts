import { route } from '@react-router/dev/routes'

export default [
  route('no-loader/:id', 'routes/no-loader.tsx'),
  route('prop/:id', 'routes/prop.tsx'),
  route('custom-hook/:id', 'routes/custom-hook.tsx'),
  route('inline/:id', 'routes/inline.tsx'),
  route('spread/:id', 'routes/spread.tsx'),
  route('search/:id', 'routes/search.tsx'),
  route('infinite/:id', 'routes/infinite.tsx'),
  route('trpc/:id', 'routes/trpc.tsx'),
  route('loader-data/:id', 'routes/loader-data.tsx'),
  route('enabled/:id', 'routes/enabled.tsx'),
  route('not-awaited/:id', 'routes/not-awaited.tsx'),
]
