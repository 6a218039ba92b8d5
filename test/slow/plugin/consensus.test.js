// Whole runs of --collapse consensus: against the naive model, the truth, samtools and Picard.
import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { REFERENCE, simulatePanel } from '../../bench/panel.js'
import { PanelErrors } from '../../bench/panel-errors.js'
import { ROOT } from '../../support/commands.js'
import { naiveConsensus } from '../../support/consensus-model.js'
import { dedupLines } from '../../support/library.js'
import { parseSam, qualitySum } from '../../support/model.js'
import { recordsOf } from '../../support/sam.js'
import { compareWays } from '../../support/ways.js'
import { needs, Workspace } from '../../support/workspace.js'

const PAIRED = join(ROOT, '../shared/data/umi-tools/paired.bam')
const DUPLEX = { umi: 'RX,duplex=true', collapse: 'consensus' }
const SMALL = [...simulatePanel({ records: 600 })]
const FILES = { 'in.sam': SMALL, 'ref.fa': [`>${REFERENCE.name}`, REFERENCE.bases] }
const RUN = 'sam-dedup -q --umi RX,duplex=true'

t.test('without UMIs, the reads and counts are those of the naive model', async (t) => {
  const sets = new Map()
  const reads = recordsOf(SMALL).map(parseSam)
  for (let i = 0; i < reads.length; i += 2) {
    const template = { reads: [reads[i], reads[i + 1]] }
    template.score = qualitySum(reads[i]) + qualitySum(reads[i + 1])
    const id = parseInt(reads[i].qname)
    sets.set(id, [...(sets.get(id) ?? []), template])
  }
  const calls = Array.from(sets.values(), (set) =>
    naiveConsensus(
      set.toSorted((a, b) => b.score - a.score),
      { min: 2 },
    ),
  ).filter(Boolean)
  const expected = calls.flatMap(({ survivor, reads }) =>
    reads.map((call, i) => ({ old: survivor.reads[i], ...call })),
  )
  const newBases = expected.flatMap(({ old, seq }) =>
    [...seq].filter((base, i) => base !== old.seq[i]),
  )

  const { lines, stats } = await dedupLines(new Workspace(t), SMALL, {
    collapse: 'consensus,min=2',
  })
  t.same(
    recordsOf(lines)
      .map(parseSam)
      .map((r) => [r.qname, r.cigar, r.seq, r.qual, +r.tag('cD')]),
    expected.map(({ old, seq, qual, tags }) => [old.qname, old.cigar, seq, qual, tags.cD]),
  )
  t.hasStrict(stats, {
    collapsedSets: calls.length,
    droppedSets: sets.size - calls.length,
    changedBases: newBases.filter((base) => base !== 'N').length,
    maskedBases: newBases.filter((base) => base === 'N').length,
  })
})

t.test('errors go, and true variants stay', async (t) => {
  const panel = [...simulatePanel({ records: 10_000, copies: 5 })]
  const errorsOf = async (options) => {
    const { lines } = await dedupLines(new Workspace(t), panel, options)
    const errors = new PanelErrors()
    for (const line of recordsOf(lines)) errors.add(line)
    return errors
  }
  const [best, called] = [await errorsOf({ umi: DUPLEX.umi }), await errorsOf(DUPLEX)]
  t.ok(best.wrongInAMillion > 2000 && called.wrongInAMillion < 100)
  for (const kind of ['substitutions', 'indels']) {
    t.ok(called[kind].size > 30 && called.shareKept(kind) >= 0.99, kind)
  }
})

t.test('every way of running gives the same', async (t) => {
  const options = { ...DUPLEX, collapse: 'consensus,perStrand=1', mark: true, sort: true }
  const { stats, records } = await compareWays(new Workspace(t, FILES), options)
  t.ok(stats.changedBases > 0 && stats.maskedBases > 0 && stats.droppedSets > 0)
  t.equal(recordsOf(records).filter(Boolean).length, stats.recordsWritten)
})

t.test(
  'every format has the same reads, with the right NM and MD',
  needs('samtools'),
  async (t) => {
    const space = new Workspace(t, FILES)
    const sorted = (text) => text.split('\n').map((line) => line.split('\t').sort().join())
    await space.out(`samtools sort -o in.bam in.sam; ${RUN} in.bam --collapse consensus -o out.sam`)
    const expected = sorted(await space.out('samtools view out.sam'))
    for (const [input, output] of [
      ['in.bam', 'out.bam'],
      ['in.bam', 'out.cram'],
    ]) {
      const reference = output.endsWith('cram') ? '--reference ref.fa' : ''
      await space.out(`${RUN} ${input} --collapse consensus ${reference} -o ${output}`)
      t.same(sorted(await space.out(`samtools view -T ref.fa ${output}`)), expected, output)
    }
    t.equal(await space.out('samtools calmd out.bam ref.fa 2>&1 > /dev/null'), '')
  },
)

t.test('Picard finds no error', needs('PicardCommandLine', 'samtools'), async (t) => {
  const space = new Workspace(t, FILES)
  const report = await space.out(`${RUN} in.sam --collapse consensus --sort -o out.bam
    samtools faidx ref.fa; samtools dict ref.fa > ref.dict
    PicardCommandLine ValidateSamFile -I out.bam -R ref.fa`)
  t.match(report, /No errors found/)
})

t.test('a copy of the built-in works as a plugin', async (t) => {
  const space = new Workspace(t, FILES)
  for (const name of readdirSync(join(ROOT, 'plugins')).filter((name) => /^consensus/.test(name))) {
    cpSync(join(ROOT, 'plugins', name), space.path(name))
  }
  const run = (plugin) => space.out(`${RUN} in.sam --no-pg --collapse ${plugin},min=2`)
  t.equal(await run('./consensus.ts'), await run('consensus'))
})

t.test('real, spliced reads keep as many templates', needs(PAIRED), async (t) => {
  const space = new Workspace(t)
  const names = (more) => space.lines(`sam-dedup -q '${PAIRED}' --umi name ${more} | grep -v ^@`)
  const [plain, called] = [await names(''), await names('--collapse consensus')]
  const count = (lines) => new Set(lines.map((line) => parseSam(line).qname)).size
  t.equal(count(called), count(plain))
  t.ok(called.some((line) => parseSam(line).tag('cD') > 10))
})
