// Under a duplex UMI, MI names a strand on every record, since fgbio refuses any other.
import t from 'tap'
import { runBothWays, tagByName } from '../plugin/support.js'
import { pair, record } from '../support/sam.js'

const INPUT = [
  ...pair('a', { tags: ['RX:Z:AAA-CCC'] }),
  ...pair('no-umi-a', { at: 500 }),
  ...pair('no-umi-b', { at: 500, flags: [163, 83] }),
  record('unmated', 83, 900, { rnext: '=', pnext: 700, tags: ['RX:Z:AAA-CCC'] }),
  record('unmapped', 4, 0, { rname: '*', cigar: '*', mapq: 0 }),
  record('secondary', 256, 50),
  record('no-umi-b', 2048 + 163, 2000),
]

for (const [missing, second] of Object.entries({ keep: '4/B', equal: '2/B' })) {
  t.test(`missing=${missing}`, async (t) => {
    const umi = `RX,duplex=true,missing=${missing}`
    const { records } = await runBothWays(t, INPUT, { umi, mark: true, tagMolecules: true })
    t.same(tagByName(records, 'MI'), {
      a: '0/A',
      'no-umi-a': '2/A',
      'no-umi-b': second,
      unmated: '6/B',
      unmapped: '7/A',
      secondary: '8/A',
    })
    t.equal(tagByName(records.slice(-1), 'MI')['no-umi-b'], second)
  })
}
