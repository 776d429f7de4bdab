import vikeReactQuery from 'vike-react-query/config'
import vikeReact from 'vike-react/config'

export default {
  extends: [vikeReact, vikeReactQuery],
  queryClientConfig: { defaultOptions: { queries: { staleTime: 60_000 } } },
}
