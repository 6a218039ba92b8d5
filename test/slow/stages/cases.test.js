// The cases, by way of the command.
import t from 'tap'
import { CASES, withoutSetTags } from '../../support/cases.js'
import { Workspace } from '../../support/workspace.js'

for (const { name, lines, args, answers } of CASES) {
  t.test(name, async (t) => {
    const space = new Workspace(t, { 'in.sam': lines })
    t.same(withoutSetTags(await space.lines(`sam-dedup in.sam --no-pg --mark ${args}`)), answers)
  })
}
