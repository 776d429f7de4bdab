import { useQuery } from '@tanstack/react-query'
import { createRoute, Link, Outlet, redirect } from '@tanstack/react-router'
import { useEffect, useState } from 'react'
import { client, get, query, root } from './kit.tsx'

function Home() {
  return (
    <nav>
      {useQuery(query('home')).data}
      {['anchors', 'anchors/', 'buoys', '2024'].map((slug) => (
        <a key={slug} href={`/posts/${slug}`}>
          A post
        </a>
      ))}
      <Link to="/report">Report</Link>
      <a href="/exit">Sign out</a>
      <a href="/user_logout">Leave</a>
      <a href="/orders/1?action=cancel">Cancel</a>
      <a href="/orders/2" data-method="delete">
        Remove
      </a>
      <a href="/orders/3" data-confirm="Sure?">
        Archive
      </a>
      <a href="/orders/4" rel="nofollow">
        Flag
      </a>
      <a href="/orders/5" hidden>
        Hidden
      </a>
    </nav>
  )
}

function Report() {
  return <p>{useQuery(query('totals')).data}</p> // finds: fetch-on-navigation/not-prefetched
}

function useSlowSession() {
  const [isReady, setReady] = useState(false)
  useEffect(() => void get('slow').then(() => setReady(true)), [])
  return isReady
}

const Shell = () => (useSlowSession() ? <Outlet /> : <p>Signing in</p>)

function Profile() {
  return <p>{useQuery(query('profile')).data}</p> // finds: fetch-on-navigation/not-prefetched
}

function Notices() {
  const isReady = useSlowSession()
  return <p>{useQuery({ ...query('notices'), enabled: isReady }).data}</p>
}

function Live() {
  const follow = () => fetch('/api/feed').then((response) => response.text())
  return <p>{useQuery({ queryKey: ['live'], queryFn: follow, initialData: 'so far', staleTime: 0 }).data}</p>
}

const Text = () => <p>Text</p>
const sendTo = (to) => () => Promise.reject(redirect({ to }))
const requireSession = async () => (await get('session')) || sendTo('/')()

const shell = createRoute({ getParentRoute: () => root, id: 'shell', component: Shell })

export const pages = [
  createRoute({
    getParentRoute: () => root,
    path: '/',
    component: Home,
    loader: () => client.prefetchQuery(query('home')),
  }),
  createRoute({
    getParentRoute: () => root,
    path: 'report',
    component: Report,
    loader: () => get('slow'),
    pendingMs: 0,
    pendingComponent: Text,
  }),
  createRoute({ getParentRoute: () => root, path: 'notices', component: Notices }),
  createRoute({ getParentRoute: () => root, path: 'live', component: Live }),
  createRoute({ getParentRoute: () => root, path: 'settings', beforeLoad: sendTo('/settings/profile') }),
  shell.addChildren([createRoute({ getParentRoute: () => shell, path: 'settings/profile', component: Profile })]),
  createRoute({ getParentRoute: () => root, path: 'orders/$id', component: Text }),
  createRoute({ getParentRoute: () => root, path: 'exit', component: Text }),
  createRoute({ getParentRoute: () => root, path: 'account/a', component: Text, beforeLoad: requireSession }),
  createRoute({ getParentRoute: () => root, path: 'account/b', component: Text, beforeLoad: requireSession }),
  createRoute({ getParentRoute: () => root, path: 'account/c', component: Text, beforeLoad: requireSession }),
  createRoute({ getParentRoute: () => root, path: 'leave', component: Text, beforeLoad: () => get('session?end') }),
]
