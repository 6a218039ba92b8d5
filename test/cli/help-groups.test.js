import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { commandNamed } from '../../dist/src/cli/commands.js'
import { helpOf } from '../../dist/src/cli/help.js'
import { ROOT } from '../support/commands.js'

const PICK_BEST = commandNamed('pick-best')

/** For each heading but the last, which has the general options, the options that follow it. */
function groupsIn(text, option) {
  const groups = text.matchAll(/^(\w.*:)\n+((?:[ -].*\n)+)/gm)
  const entries = Array.from(groups, ([, heading, list]) => [heading, list.match(option)?.sort()])
  return entries.filter(([, names]) => names).slice(0, -1)
}

const groupsInHelp = async (command) =>
  groupsIn(await helpOf(command), /(?<=^ {2}(-., | {4}))--\S+/gm)

t.test("pick-best's help groups its options as its page does", async (t) => {
  const page = readFileSync(join(ROOT, 'man/pick-best.1.md'), 'utf8')
  const heads = /^## OPTIONS[^]*?^## /m.exec(page)[0].replace(/`: .*/g, '')
  const groups = groupsIn(heads, /--[\w-]+/g)
  t.ok(groups.length > 1)
  t.same(await groupsInHelp(PICK_BEST), groups)
})

t.test('an option that no group names is under the first heading', async (t) => {
  const option = { key: 'novel', name: 'novel', help: 'a new option' }
  const [[, first]] = await groupsInHelp({
    ...PICK_BEST,
    options: [...PICK_BEST.options, option],
    stage: { ...PICK_BEST.stage, options: { ...PICK_BEST.stage.options, novel: option } },
  })
  t.ok(first.includes('--novel'))
})
