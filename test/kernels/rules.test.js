// The kernels repeat a few rules for speed. These tests hold each to the rule as the model or
// the manual states it.
import { pipeline } from 'node:stream/promises'
import { dedup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { Codec } from '../../dist/src/formats/records/codec.js'
import { ScannedChunk, scannedPacker } from '../../dist/src/formats/records/scanned-chunk.js'
import { Joined } from '../../dist/src/kernels/binding/abi.js'
import { isPrimary, sumOfQualities } from '../../dist/src/model/alignment.js'
import { Header } from '../../dist/src/model/header.js'
import { joinMates } from '../../dist/src/phases/join/join-task.js'
import { MateTable } from '../../dist/src/phases/join/mate-table.js'
import { scanTask } from '../../dist/src/phases/read/tasks.js'
import { Fingerprint } from '../../dist/src/util/fingerprint.js'
import { QUIET } from '../support/library.js'
import { parseSam } from '../support/model.js'
import { seededRandom } from '../support/random.js'
import { HEADER, record } from '../support/sam.js'
import { linesOf, textOf, Workspace } from '../support/workspace.js'

const random = seededRandom(Number(process.env.FUZZ_SEED ?? 5))

function randomRecord(_, i) {
  const length = 1 + random.below(70)
  const letters = Array.from({ length }, () => String.fromCharCode(33 + random.below(94)))
  return record(`r${i}`, random.pick([0, 0, 16, 4]), random.pick([0, 1, 500]), {
    rname: random.pick(['chr1', 'chr1', '*']),
    cigar: random.pick([`${length}M`, `${length}M`, '*']),
    qual: random() < 0.1 ? '*' : letters.join(''),
  })
}

async function inEveryForm(t, lines, check) {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...lines] })
  await pipeline(
    samParse({ input: space.path('in.sam') }),
    samWrite({ output: space.path('in.bam') }),
  )
  for (const name of ['in.sam', 'in.bam']) {
    for (const tap of [{}, { 'sam-parse': space.path('tap') }]) {
      await check(
        { ...QUIET, input: space.path(name), output: space.path('out.sam'), mark: true, tap },
        space,
      )
    }
  }
}

t.test('the sums of qualities, and whether a record is placed (rules 5 and 10)', async (t) => {
  const lines = Array.from({ length: 400 }, randomRecord)
  const expected = lines.map(parseSam).map(({ flag, rname, pos, cigar, qual }) => {
    const isMapped = !(flag & 4) && rname !== '*' && pos > 0 && cigar !== '*'
    return `${sumOfQualities(qual, 0)} ${sumOfQualities(qual, 15)} ${isMapped}`
  })
  const addTags = (r) => ({ ZZ: `${r.totalQuality} ${r.highQuality} ${r.end !== null}` })
  await inEveryForm(t, lines, async (options, space) => {
    await dedup({ ...options, addTags })
    t.same(
      linesOf(space.read('out.sam')).flatMap((line) => line.split('\tZZ:Z:')[1] ?? []),
      expected,
    )
  })
})

t.test('the ending of a name that tells mates apart (rule 1)', async (t) => {
  const parts = [
    ['SRR', 'ERR', 'DRR', 'XRR', 'SR', ''],
    ['12', '7', '', 'a'],
    ['.', '.', '_', ''],
    ['345', '1', ''],
    ['.', '.', '/', '_'],
    ['1', '2', '3', '12'],
  ]
  const names = [
    ...new Set(Array.from({ length: 1500 }, () => parts.map((part) => random.pick(part)).join(''))),
  ]
  const withoutEnding = (name) => name.replace(/^(.+)\/[12]$|^([SED]RR\d+\.\d+)\.[12]$/, '$1$2')
  const lines = names.map((name, i) => record(name, 73, 1 + i))
  t.ok(names.filter((name) => /\.[12]$/.test(name) && withoutEnding(name) !== name).length > 5)
  await inEveryForm(t, lines, async (options) => {
    const seen = []
    await dedup({ ...options, filter: ({ qname, reads }) => (seen[reads[0].index] = qname) !== '' })
    t.same(seen, names.map(withoutEnding))
  })
})

t.test('which records of a chunk are mates (rules 1 and 9)', (t) => {
  const codec = new Codec('sam', new Header(HEADER), 'input')
  for (let round = 0; round < 200; round++) {
    const lines = Array.from({ length: random.below(120) }, () => {
      const flag = random.pick([0, 1, 65, 65, 129, 129, 193, 192, 256, 2048 + 65])
      const mate = random.pick([{}, { rnext: '=', pnext: 1 + random.below(2) }])
      return record(`r${random.below(8)}`, flag, 1 + random.below(2), mate)
    })
    const text = Buffer.from(new TextEncoder().encode(textOf(lines)).buffer)
    const { bytes, scan } = scanTask.run({ format: 'sam', bytes: text, referenceCount: 0 })
    const chunk = new ScannedChunk(bytes, scan, 0, codec)

    const table = new MateTable(scannedPacker(codec))
    const waiting = new Set(lines.keys())
    const expected = []
    for (const alignment of chunk.all()) {
      const mates = isPrimary(alignment.flag)
        ? table.add(alignment, new Fingerprint())
        : [alignment]
      if (!mates) continue
      const alone = isPrimary(alignment.flag) ? Joined.Single : Joined.NonPrimary
      expected.push(alignment.index, mates.length === 2 ? mates[0].index : alone)
      for (const { index } of mates) waiting.delete(index)
    }
    for (const index of waiting) expected.push(index, Joined.Waiting)
    t.same([...joinMates(chunk)], expected)
  }
  t.end()
})
