import { join } from 'node:path'
import t from 'tap'
import { failureOf, runBothWays } from '../plugin/support.js'
import { ROOT } from '../support/commands.js'
import { parseSam } from '../support/model.js'
import { seededRandom } from '../support/random.js'
import { randomReads } from '../support/random-reads.js'
import { HEADER, pair, record } from '../support/sam.js'

const RECORDS = randomReads(seededRandom(3), { templates: 40 }).slice(HEADER.length)

t.test(
  '-F removes what samtools view -F would remove from the output, and nothing else',
  async (t) => {
    for (const options of [{}, { mark: true, primaryOnly: true }]) {
      const plain = await runBothWays(t, RECORDS, options)
      for (const mask of [0x904, 0x400 | 0x80]) {
        const { records, stats } = await runBothWays(t, RECORDS, { ...options, excludeFlags: mask })
        const expected = plain.records.filter((line) => !(parseSam(line).flag & mask))
        t.ok(expected.length < plain.records.length)
        t.same(records, expected)
        t.same(stats, { ...plain.stats, recordsWritten: expected.length })
      }
    }
  },
)

t.test('-F takes the spellings of samtools', async (t) => {
  const records = [0, 4, 0x100, 0x800].map((flag) => record(`f${flag}`, flag, 5))
  const spellings = ['2304', '0x900', '04400', 'SECONDARY,supplementary', [256, 'SUPPLEMENTARY']]
  for (const excludeFlags of spellings) {
    t.same((await runBothWays(t, records, { excludeFlags })).records, records.slice(0, 2))
  }
  for (const excludeFlags of ['UNMAPPED', '', '09', '65536', -1, 1.5]) {
    t.match(await failureOf(t, records, { excludeFlags }), /a number such as 2304.* UNMAP,/)
  }
})

t.test('the ATAC-seq example leaves no chrM with -F, and warns without it', async (t) => {
  const plugin = join(ROOT, 'man/examples/atac-rules/index.mjs')
  const chrM = { rname: 'chrM' }
  const records = [
    '@SQ\tSN:chrM\tLN:999',
    ...pair('a'),
    record('a', 2147, 5, chrM),
    ...pair('m', chrM),
  ]
  const result = await runBothWays(t, records, { plugin, excludeFlags: '0x904' })
  t.same([result.records, result.warnings], [pair('a', { tags: ['ZS:i:1'] }), []])
  t.match((await runBothWays(t, records, { plugin })).warnings, [/on chrM remain. Add -F/])
})
