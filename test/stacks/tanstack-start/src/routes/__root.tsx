import { ReactQueryDevtools } from '@tanstack/react-query-devtools'
import { createRootRoute, HeadContent, Link, Outlet, Scripts, useLocation } from '@tanstack/react-router'

export const Route = createRootRoute({ component: Document })

function Document() {
  const withDevtools = 'devtools' in useLocation().search
  return (
    <html lang="en">
      <head>
        <HeadContent />
      </head>
      <body>
        <Link to="/linked">Linked</Link>
        <Outlet />
        {withDevtools && <ReactQueryDevtools initialIsOpen />}
        <Scripts />
      </body>
    </html>
  )
}
