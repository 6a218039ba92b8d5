// A worker joins the chunk that it has scanned only while it can know the index of the first record.
import { gunzipSync } from 'node:zlib'
import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { bgzf, block, firstRecordAt, pieces } from '../../../support/bgzf.js'
import { dedupLines } from '../../../support/library.js'
import { expectedLines, isHeaderLine } from '../../../support/model.js'
import { HEADER, pair, record, recordsOf } from '../../../support/sam.js'
import { sameLines } from '../../../support/same-lines.js'
import { Workspace } from '../../../support/workspace.js'

/** A score that changes with any shift of the indexes. */
const BY_INDEX = "--mark --score 't => t.reads.reduce((sum, r) => sum + (r.index ** 2 % 101), 0)'"
const byIndex = { mark: true, score: (_, index) => index ** 2 % 101 }

/** Every tenth record is moved far from its mate. */
function scattered(count) {
  const lines = [...simulate({ records: count })]
  const records = recordsOf(lines)
  const isMoved = (_, i) => i % 10 === 0
  const others = records.filter((line, i) => !isMoved(line, i))
  return [...lines.filter(isHeaderLine), ...records.filter(isMoved), ...others]
}

/** BGZF whose blocks end between records up to the offset `limit`, and inside records after it. */
function cutAfter(content, limit) {
  let [start, end] = [firstRecordAt(content), firstRecordAt(content)]
  const blocks = pieces(content.subarray(0, start), 60_000).map((piece) => block(piece))
  for (; end < Math.min(limit, content.length); start = end) {
    while (end < content.length && end < start + 50_000) end += 4 + content.readUInt32LE(end)
    blocks.push(block(content.subarray(start, end)))
  }
  return Buffer.concat([...blocks, bgzf(content.subarray(end))])
}

t.test('BAM gives the same records wherever its blocks end', async (t) => {
  const lines = scattered(45_000)
  const expected = recordsOf(expectedLines(lines, byIndex))
  const longHeader = Array.from({ length: 3000 }, (_, i) => `@CO\t${i} ${'x'.repeat(900)}`)
  const space = new Workspace(t, {
    'short.sam': lines,
    'long.sam': [...lines.filter(isHeaderLine), ...longHeader, ...recordsOf(lines)],
  })
  for (const [name, limits] of [
    ['short', [0, 2_500_000, Infinity]],
    ['long', [Infinity]],
  ]) {
    await space.out(`sam-parse ${name}.sam | sam-write -u -o whole.bam`)
    for (const limit of limits) {
      space.write('in.bam', cutAfter(gunzipSync(space.bytes('whole.bam')), limit))
      const written = await space.lines(`sam-dedup -@3 in.bam ${BY_INDEX}`)
      sameLines(t, recordsOf(written), expected, `${name} header, cut after ${limit}`)
    }
  }
})

t.test('blank lines in SAM shift no index', async (t) => {
  const lines = scattered(12_000)
  const blanks = Array(1_200_000).fill(' ')
  const space = new Workspace(t, {
    'in.sam': [...lines.slice(0, 5000), ...blanks, ...lines.slice(5000)],
  })
  const written = await space.lines(`sam-dedup -@2 in.sam ${BY_INDEX}`)
  sameLines(t, recordsOf(written), recordsOf(expectedLines(lines, byIndex)))
})

t.test('an error in a pair whose mates lie far apart comes before a later one', async (t) => {
  const filler = (name) =>
    Array.from({ length: 1500 }, (_, i) =>
      record(name + i, 0, 5, { qual: 'I'.repeat(500), cigar: '500M' }),
    )
  const [first, second] = pair('bad-pair')
  const lines = [...HEADER, ...filler('a'), first, ...filler('b'), second, ...filler('c')]
  const score = 't => t.qname.startsWith("bad") ? NaN : 0'
  for (const rest of [[], [record('bad-read', 0, 5), ...filler('d')]]) {
    const run = dedupLines(new Workspace(t), [...lines, ...rest], { score, threads: 2 })
    await t.rejects(run, { code: 'ERR_PLUGIN', message: /read "bad-pair"/ })
  }
})
