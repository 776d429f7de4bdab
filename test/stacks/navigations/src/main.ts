// An app with no server. The path's first part chooses the router.
const routers = {
  tanstack: () => import('./tanstack.tsx'),
  'react-router': () => import('./react-router.tsx'),
  vue: () => import('./vue.ts'),
}

await routers[location.pathname.split('/')[1]]()
