import { render, unmountComponentAtNode } from 'react-dom'
import { expect, onTestFinished, test } from 'vitest'
import { allowFetch } from 'vite-plugin-prefetch-guard/test'
import { createApp } from '../src/app'

async function textOf(pathname) {
  const { load, element } = await createApp(pathname)
  const root = document.createElement('div')
  render(element(await load()), root)
  onTestFinished(() => void unmountComponentAtNode(root))
  return () => root.textContent
}

test('correct', async () => {
  allowFetch(['viewport'])
  await expect.poll(await textOf('/correct')).toBe('postviewport')
})

test('faulty', async () => {
  await expect.poll(await textOf('/faulty')).toBe('postcomments')
})
