// Each file in test/cases shows one rule, and carries the right answers as xd tags.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { chainLines, dedupLines } from '../support/library.js'
import { isHeaderLine, marked } from '../support/model.js'
import { linesOf, Workspace } from '../support/workspace.js'

const FOLDER = join(ROOT, 'test/cases')

/** The options of a command line, as the library takes them. */
function optionsOf(args) {
  const options = {}
  for (const [, name, value = true] of args.matchAll(/--(\S+)(?: (?!--)(\S+))?/g)) {
    const key = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())
    options[key] = key in options ? [options[key], value] : value
  }
  return options
}

const withoutSetTags = (lines) => lines.map((line) => line.replace(/\tD[TSI]:\S+/g, ''))

for (const name of readdirSync(FOLDER)) {
  t.test(name, async (t) => {
    const lines = linesOf(readFileSync(join(FOLDER, name), 'utf8'))
    const space = new Workspace(t, { 'in.sam': lines })
    const args = /args: (.*)/.exec(lines.join('\n'))?.[1] ?? ''
    const answers = lines.map((line) =>
      isHeaderLine(line) ? line : marked(line, line.includes('xd:i:1')),
    )
    t.same(withoutSetTags(await space.lines(`sam-dedup in.sam --no-pg --mark ${args}`)), answers)
    for (const mark of [true, false]) {
      const options = { ...optionsOf(args), mark }
      const whole = (await dedupLines(space, lines, options)).lines
      t.same(
        withoutSetTags(whole),
        answers.filter((line) => mark || !line.includes('xd:i:1')),
      )
      t.same(await chainLines(space, lines, options), whole)
    }
  })
}
