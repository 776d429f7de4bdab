export function Page() {
  return (
    <p>
      The route check reports this rule for a route of your framework that it could not load. This shop has no router
      that lists its routes, so the check follows its links instead.
    </p>
  )
}

export const description = 'Only the route check reports this rule, in an app with a route table.'
