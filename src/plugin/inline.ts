// A plugin that is written on the command line, as an arrow function.
import { Script } from 'node:vm'
import { reasonOf, UsageError } from '../util/errors.js'

/** The file name that stack traces give for such a function. */
export const INLINE_FILE = 'inline'

const HOW_TO = "Write one arrow function in single quotes, as in 't => -t.reads[0].tags.NM'."

export function compileInline(source: string, name: string): unknown {
  let compiled: unknown
  try {
    // The source starts a line of its own, so that a stack trace gives the columns that the user
    // typed.
    const place = { filename: INLINE_FILE, lineOffset: -1 }
    // Check the syntax on its own first, or an unfinished expression would be blamed on our closing
    // brace.
    new Script(`'use strict';\n${source}`, place)
    // In a block, the `n` of `let n = 0; t => n++` is private to this use.
    compiled = new Script(`'use strict'; {\n${source}\n}`, place).runInThisContext()
  } catch (error) {
    throw new UsageError(`plugin ${name}: ${reasonOf(error)}`, `${pointerOf(error)}${HOW_TO}`)
  }
  if (typeof compiled === 'function') return compiled
  throw new UsageError(`plugin ${name}: it is not a function`, HOW_TO)
}

/**
 * JavaScript reads the braces of `r => { ZS: 1 }` as a block, so that function would silently add
 * no tag.
 */
export function refuseBlockOfTags(source: string, name: string): void {
  if (!/^[^=]*=>\s*\{\s*(['"]?)\w\w\1\s*:(?!\s*(for|while|do)\b)/.test(source)) return
  throw new UsageError(
    `plugin ${name}: its braces make a block of code, and not an object of tags`,
    "Put parentheses around them, as in 'r => ({ ZS: r.setSize })'.",
  )
}

/**
 * Node starts the stack of a syntax error with its location, the source line, and a caret under the
 * error.
 */
function pointerOf(error: unknown): string {
  const [, line, caret] = error instanceof SyntaxError ? (error.stack ?? '').split('\n') : []
  if (!line) return ''
  return `  ${line}\n  ${caret.includes('^') ? caret : '^'.padStart(line.length + 1)}\n`
}
