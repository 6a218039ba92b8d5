import t from 'tap'
import { HEADER, record } from '../../support/sam.js'
import { needs, Workspace } from '../../support/workspace.js'

t.test(
  'a long tag on every record stays within the memory bound',
  needs('/usr/bin/time'),
  async (t) => {
    const records = Array.from({ length: 50_000 }, (_, i) => record(`r${i}`, 0, 50_000 - i))
    const space = new Workspace(t, {
      'in.sam': [...HEADER, ...records],
      'impure.mjs': ["export default { tags: (r) => ({ ZZ: r.qname.padEnd(4000, 'x') }) }"],
    })
    const rule = `'r => ({ ZZ: r.qname.padEnd(4000, "x") })'`
    for (const options of [
      rule,
      `${rule} --sort`,
      'impure.mjs',
      `${rule} --tap sam-parse=/dev/null`,
    ]) {
      const [tagged] =
        await space.lines(`/usr/bin/time -f %M -o peak sam-dedup in.sam -@2 --memory 32M --add-tags ${options} |
      awk 'index($12, "ZZ:Z:" $1 "x") && length($12) == 4005 && !seen[$1]++ { n++ } END { print n }'`)
      t.equal(tagged, '50000', options)
      t.ok(space.read('peak') < (32 + 256) * 1024, `peak of ${space.read('peak').trim()} KB`)
    }
  },
)
