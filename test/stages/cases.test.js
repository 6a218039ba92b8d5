// Each file in test/cases shows one rule, and carries the right answers as xd tags.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { chain, ROOT } from '../support/commands.js'
import { isHeaderLine, marked } from '../support/model.js'
import { linesOf, Workspace } from '../support/workspace.js'

const FOLDER = join(ROOT, 'test/cases')

for (const name of readdirSync(FOLDER)) {
  t.test(name, async (t) => {
    const lines = linesOf(readFileSync(join(FOLDER, name), 'utf8'))
    const space = new Workspace(t, { 'in.sam': lines })
    const args = /args: (.*)/.exec(lines.join('\n'))?.[1] ?? ''
    const answers = lines.map((line) =>
      isHeaderLine(line) ? line : marked(line, line.includes('xd:i:1')),
    )
    for (const mode of ['--mark', '']) {
      const whole = await space.out(`sam-dedup in.sam --no-pg ${mode} ${args}`)
      t.same(
        linesOf(whole),
        answers.filter((line) => mode || !line.includes('xd:i:1')),
      )
      t.equal(
        await space.out(
          chain({
            'sam-parse': 'in.sam',
            'dedup-key': args,
            'pick-best': mode,
            'sam-write': '--no-pg',
          }),
        ),
        whole,
      )
    }
  })
}
