// A step of any kind that is added to a stage's list must be obeyed with no other change, on every
// route that a record can take. A stage has only one join, score and survivor step, so those are
// wrapped in place of being added.
import { appendFileSync, cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { HEADER, record } from '../support/sam.js'
import { sameLines } from '../support/same-lines.js'
import { Workspace } from '../support/workspace.js'

/** For each stage, a function from its steps to the new ones. Each runs as text in a copy of the program. */
const CHANGES = {
  'annotate-5p': (steps) => [
    ...steps,
    {
      kind: 'alignment',
      apply(record) {
        const { end, fivePrime, strand, highQualitySum } = record
        record.annotate({ end, fivePrime, strand, totalQuality: highQualitySum })
        record.changeTags({ ZA: record.tags.ZA + 1 })
      },
    },
  ],
  'pair-group': (steps) => [
    ...steps,
    { kind: 'template', name: 'a test', keeps: ({ qname }) => !qname.endsWith('dropped') },
  ],
  'dedup-key': (steps) => [
    ...steps,
    {
      kind: 'template',
      keeps(template) {
        template.primaries[0].changeTags({ 'ZK:A': template.primaries[0].strand })
        template.changeOtherRecords(0, { tags: { ZO: 0.5 } })
        return true
      },
    },
  ],
  'pick-best': ([score, nearKeys, molecules, survivor, report]) => {
    const counts = { byName: new Map(), bySize: {} }
    return [
      {
        ...score,
        candidateOf: (template) => ({
          ...score.candidateOf(template),
          tieBreaks: [template.index],
        }),
      },
      nearKeys,
      molecules,
      {
        kind: 'split',
        open(next, tools) {
          const members = tools.newMembers()
          return {
            add: (member) => members.add(member, Number(member.hasFailedQc)),
            addEnd: () => undefined,
            close: () =>
              members.split(
                (member) => next.add(member),
                () => next.close(),
              ),
          }
        },
      },
      survivor,
      {
        kind: 'wholeSet',
        minSize: 2,
        wants: (set) => set.ranked(2),
        apply(set, _, [best, second]) {
          if (best.qname.startsWith('7-')) return set.omit()
          const { totalQuality, tags } = second.reads[0]
          best.reads[1].change({
            seq: 'CCGT',
            qual: '1234',
            tags: { ZW: `${totalQuality},${tags.ZA},${tags.ZK}` },
          })
        },
      },
      {
        kind: 'flag',
        exempts: ({ flag }) => (flag & 0x800) !== 0,
        omits: (flag) => flag === 0x541,
      },
      {
        kind: 'tags',
        tagsOf: ({ alignment: { seq, flag, tags } }) => ({ ZG: `${seq},${flag},${tags.ZA}` }),
      },
      {
        kind: 'report',
        counts,
        onTemplate({ qname }) {
          const name = qname.split('-')[1]
          counts.byName.set(name, (counts.byName.get(name) ?? 0) + 1)
        },
        onSet: ({ size }) => size > 1 && (counts.bySize[size] = (counts.bySize[size] ?? 0) + 1),
        finish: ({ moreStats }) =>
          void (moreStats.added = { ...counts.bySize, ...Object.fromEntries(counts.byName) }),
      },
      report,
    ]
  },
}

/** A copy of the built program with those steps, whose commands and workers load the separate modules. */
async function changedProgram(space) {
  for (const part of ['package.json', 'bin', 'dist', 'test/support']) {
    cpSync(join(ROOT, part), space.path(part), {
      recursive: true,
      filter: (path) => !/\.(map|d\.ts)$/.test(path),
    })
  }
  symlinkSync(join(ROOT, 'node_modules'), space.path('node_modules'))
  for (const [name, change] of Object.entries(CHANGES)) {
    const stage = name.replace(/-(.)/, (_, letter) => letter.toUpperCase())
    appendFileSync(
      space.path(`dist/src/stages/${name}.js`),
      `\nconst listed = ${stage}.steps\n${stage}.steps = (...given) => (${change})(listed(...given))\n`,
    )
  }
  await space.out(`node -e "import('./dist/src/build/bundle.js').then((m) => m.linkModules())"`)
  const support = (name) => import(space.path(`test/support/${name}.js`))
  return { ...(await support('ways')), ...(await support('workspace')) }
}

const SETS = 60

/** The copies in each set. By the sum of high qualities `best` ties with `tied`, and comes later. */
const COPIES = { tied: '0000', best: '0000', worse: 'I+++', failed: 'IIII', dropped: 'IIII' }

/** Each record of one set as [the input line, the output line, whether it is a read 2]. */
function recordsOfSet(set) {
  const at = 1000 * (set + 1)
  return Object.entries(COPIES).flatMap(([copy, qual]) => {
    const isDuplicate = copy === 'tied' || copy === 'worse'
    const isLeftOut = copy === 'dropped' || (set === 7 && copy !== 'failed')
    const failed = copy === 'failed' ? 0x200 : 0
    const flags = [99 + failed, 147 + failed, ...(copy === 'worse' ? [0x841, 0x141] : [])]
    return flags.map((flag) => {
      const [pos, pnext] = flag & 0x80 ? [at + 200, at] : [at, at + 200]
      const line = (flag, tags) =>
        record(`${set}-${copy}`, flag, pos, { qual, rnext: '=', pnext, tags })
      const isCalled = copy === 'best' && flag === 147
      const written = isDuplicate && flag !== 0x841 ? flag + 0x400 : flag
      const expected = line(written, [
        'ZA:i:2',
        ...(flag & 0x900 ? ['ZO:f:0.5'] : flag & 0x40 ? ['ZK:A:+'] : []),
        ...(isCalled ? ['ZW:Z:60,2,+'] : []),
        `ZG:Z:${isCalled ? 'CCGT' : 'AAAA'},${written},2`,
      ])
      const output = isCalled ? expected.replace(`AAAA\t${qual}`, 'CCGT\t1234') : expected
      return [line(flag, ['ZA:i:1']), isLeftOut || flag === 0x141 ? undefined : output, flag & 0x80]
    })
  })
}

/** A chunk's worth of input, so that the records after it go to another job. */
function padding(number) {
  const line = (tags) => record(`${number}-padding`, 4, 0, { rname: '*', cigar: '*', tags })
  const [long, short] = [`XX:Z:${'x'.repeat(1_100_000)}`, 'XX:Z:x...']
  return [line([long, 'ZA:i:1']), line([short, 'ZA:i:2', 'ZK:A:+', 'ZG:Z:AAAA,4,2'])]
}

t.test('a step of every kind, on every route', async (t) => {
  const sets = Array.from({ length: SETS }, (_, set) => recordsOfSet(set))
  // The first sets are joined on the main thread, and the next on a worker. The last have their mates
  // chunks away, and are so many that under the least memory they wait on disk.
  const far = sets.slice(20).flat()
  const records = [
    ...sets.slice(0, 5).flat(),
    padding(1),
    ...sets.slice(5, 20).flat(),
    ...far.filter(([, , isRead2]) => !isRead2),
    padding(2),
    padding(3),
    ...far.filter(([, , isRead2]) => isRead2),
  ]
  const program = await changedProgram(new Workspace(t))
  const space = new program.Workspace(t, {
    'in.sam': [...HEADER, ...records.map(([line]) => line)],
  })
  const { records: written, stats } = await program.compareWays(space, { mark: true })

  const expected = records.flatMap(([, line]) => line ?? [])
  sameLines(t, written.slice(HEADER.length, -1), expected)
  t.has(stats, {
    recordsWritten: expected.length,
    droppedTemplates: SETS,
    duplicatePairs: 2 * SETS,
    added: { 3: SETS, tied: SETS, best: SETS, worse: SETS, failed: SETS, padding: 3 },
  })
})
