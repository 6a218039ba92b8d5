// The cases, by way of dedup() and of the six stages.
import t from 'tap'
import { CASES, withoutSetTags } from '../support/cases.js'
import { chainLines, dedupLines } from '../support/library.js'
import { Workspace } from '../support/workspace.js'

/** The options of a command line, as the library takes them. */
function optionsOf(args) {
  const options = {}
  for (const [, name, value = true] of args.matchAll(/--(\S+)(?: (?!--)(\S+))?/g)) {
    const key = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())
    options[key] = key in options ? [options[key], value] : value
  }
  return options
}

for (const { name, lines, args, answers } of CASES) {
  t.test(name, async (t) => {
    const space = new Workspace(t)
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
