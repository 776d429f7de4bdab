import { useQuery } from '@tanstack/react-query'
import { options } from '../shared/options'
import { Island } from './island'

function Text({ name }) {
  return <p>{useQuery(options(name)).data}</p>
}

export function TextIsland({ name, state }) {
  return (
    <Island state={state}>
      <Text name={name} />
    </Island>
  )
}
