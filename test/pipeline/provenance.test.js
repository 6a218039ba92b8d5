import { pipeline } from 'node:stream/promises'
import { annotate5p, dedup, dedupKey, pairGroup, pickBest, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { chain } from '../support/commands.js'
import { QUIET, through } from '../support/library.js'
import { HEADER, pair } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const FILES = { 'in.sam': [...HEADER, ...pair('a'), ...pair('b')] }

const commandLineIn = (sam) => /^@PG.*\tCL:(.*)/m.exec(sam)[1]

t.test("a chain's @PG line has the options that decided the result", async (t) => {
  const space = new Workspace(t, FILES)
  const options = {
    'sam-parse': 'in.sam -@1',
    'pair-group': '--memory 1M --unpaired drop',
    'pick-best': `--mark --stats stats.json --score 'random,seed=3' | tee lines`,
    'sam-write': '-O sam',
  }
  t.equal(
    commandLineIn(await space.out(chain(options))),
    'pair-group --unpaired drop | pick-best --score random,seed=3 --mark | sam-write -O sam',
  )
  const command =
    'sam-dedup in.sam --score random,seed=3 --unpaired drop --mark --tap pick-best=tap'
  t.equal(commandLineIn(await space.out(command)), command)
  t.equal(space.read('tap'), space.read('lines'))
})

t.test('a stage that runs again replaces its entry', async (t) => {
  const header = { type: 'header', format: 1, lines: HEADER }
  const after = async (options, line) => (await through(dedupKey(options), [line]))[0]
  const first = await after({ key: ['umi', 'both-ends'] }, header)
  t.strictSame(first.options, { 'dedup-key': '--key umi --key both-ends' })
  t.strictSame((await after({ key: 'bisulfite' }, first)).options, {
    'dedup-key': '--key bisulfite',
  })
  t.strictSame(await after({}, first), header)
})

t.test('the library records them too', async (t) => {
  const space = new Workspace(t, FILES)
  const [input, output] = [space.path('in.sam'), space.path('out.sam')]
  const longest = ({ qname }) => qname.length
  await dedup({ ...QUIET, input, output, score: longest, mark: true, tagDuplicates: false })
  t.equal(commandLineIn(space.read('out.sam')), `sam-dedup --score '[function longest]' --mark`)

  const middle = [annotate5p(), pairGroup(), dedupKey(), pickBest({ mark: true })]
  await pipeline(samParse({ input }), ...middle, samWrite({ output }))
  t.equal(commandLineIn(space.read('out.sam')), 'pick-best --mark | sam-write')
})

t.test('no @PG line has the secrets of a URL', async (t) => {
  const url = 'https://user:hunter2@127.0.0.1/a?signature=hunter2'
  const sam = await new Workspace(t, FILES).out(`sam-dedup in.sam '--sample=${url}'`)
  t.equal(commandLineIn(sam), 'sam-dedup in.sam --sample=https://127.0.0.1/a')
})
