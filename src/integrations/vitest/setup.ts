// Vitest transforms and evaluates a setup file for each test file, so this one is tiny and Node loads the rest.
import * as vitest from 'vitest'
import { guardTestsInNode } from './in-node.ts'

guardTestsInNode(vitest)
