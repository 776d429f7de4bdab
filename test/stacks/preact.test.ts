import { test } from 'vitest'
import { useStack } from './driver.ts'

const stack = useStack('preact', ['vite'])

test.for(['correct', 'faulty'])('the %s page', (name) => stack.check(`/${name}`, `src/pages/${name}.tsx`))
