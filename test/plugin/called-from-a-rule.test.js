import { inspect } from 'node:util'
import { field, picard, tag, umi } from 'sam-dedup/plugins'
import { template } from 'sam-dedup/testing'
import t from 'tap'
import { chainLines, dedupLines } from '../support/library.js'
import { pair, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const PAIR = template(pair('M:1:2:3:4', { tags: ['NM:i:2', 'RX:Z:AC-GT'] }))

t.test('a built-in checks the options that a rule gives it', (t) => {
  t.equal(tag.score(PAIR, { name: 'NM', prefer: 'low' }), -4)
  t.equal(umi.key(PAIR, { tag: 'RX', pattern: /-(.*)/ }), 'GT')
  t.throws(
    () => tag.score(PAIR, { name: 'NM', prefer: 'lowest' }),
    /option prefer: expected high or low/,
  )
  t.throws(() => field.score(PAIR, { nme: 'x' }), /field was given a bad option name/)
  t.same(picard.score(PAIR), [320, -2, -3, -4])
  t.match(inspect(PAIR), /NM: 2/, 'a log shows the tags')
  t.end()
})

t.test('highQuality and pixel are the same from SAM, from BAM and from lines', async (t) => {
  const space = new Workspace(t)
  const qual = '!"/0\\\\~'.repeat(4)
  const lines = [
    '@SQ\tSN:chr1\tLN:99',
    record('M:1:F:1:7:8:9:AC', 0, 1, { qual, cigar: `${qual.length}M` }),
    record('none', 0, 1, { qual: '*' }),
  ]
  const expected = [
    [4 * (15 + 59 + 59 + 93), { tile: 7, x: 8, y: 9, hasUmi: true }],
    [0, undefined],
  ]
  const seen = []
  const score = ({ reads, pixel }) => seen.push([reads[0].highQuality, pixel])
  await chainLines(space, lines, { score })
  await dedupLines(space, lines, { score })
  await space.out('sam-parse in.sam | sam-write -o in.bam')
  await dedupLines(space, lines, { score, input: space.path('in.bam') })
  t.strictSame(seen, [...expected, ...expected, ...expected])
})
