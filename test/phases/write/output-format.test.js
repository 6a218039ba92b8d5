import t from 'tap'
import { HEADER, pair } from '../../support/sam.js'
import { Workspace } from '../../support/workspace.js'

const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a')] })

t.test('-u and --level are refused together', (t) =>
  new Workspace(t).refuses('sam-dedup -u --level 6', /-u and --level contradict each other/, 2),
)

t.test('a name that promises NDJSON brings a warning, and SAM', async (t) => {
  t.match(await space.run('sam-dedup -q in.sam -o out.ndjson'), {
    status: 0,
    stderr: 'out.ndjson will hold sam, not NDJSON',
  })
  t.match(space.read('out.ndjson'), /^@/)
})
