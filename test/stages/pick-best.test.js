import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { failureOf, quality, runBothWays, tagByName } from '../plugin/support.js'
import { ROOT } from '../support/commands.js'
import { chainLines, dedupLines } from '../support/library.js'
import { parseSam } from '../support/model.js'
import { HEADER, isFlagged, namesOf, pair, record, recordsOf, unmated } from '../support/sam.js'
import { linesOf, SAMPLE, Workspace } from '../support/workspace.js'

const RIVALS = [
  ...HEADER,
  ...pair('mismatched', { tags: ['NM:i:1'], qual: 'JJJJ' }),
  ...pair('weak', { tags: ['NM:i:0'], qual: '5555' }),
  ...pair('unsure', { tags: ['NM:i:0'], mapq: 1 }),
  ...pair('best', { tags: ['NM:i:0'] }),
  ...pair('later', { tags: ['NM:i:0'] }),
]
const RULE = { score: 't => -t.reads[0].tags.NM', tieBreak: ['total-quality', 'mapq'] }

async function warningsOf(t, lines, options) {
  const warnings = []
  await dedupLines(new Workspace(t), lines, {
    ...options,
    onWarning: (text) => warnings.push(text),
  })
  return warnings.join('\n')
}

t.test('tie-breaks decide between equal scores, in order', async (t) => {
  const space = new Workspace(t)
  for (const [count, survivor] of ['weak', 'unsure', 'best'].entries()) {
    const options = { ...RULE, tieBreak: RULE.tieBreak.slice(0, count) }
    const { lines, stats } = await dedupLines(space, RIVALS, options)
    t.same(namesOf(lines), [survivor])
    t.has(stats, { sets: 1, tiedSets: 1 })
    t.same(await chainLines(space, RIVALS, options), lines)
  }
  t.has((await dedupLines(space, RIVALS.slice(0, -2), RULE)).stats, { sets: 1, tiedSets: 0 })
})

t.test('rules that share one array do not overwrite each other', async (t) => {
  const shared = [0]
  const rule =
    (valueOf) =>
    ({ reads }) =>
      shared.fill(valueOf(reads[0]))
  const options = {
    score: rule(({ tags }) => -tags.NM),
    tieBreak: rule(({ totalQuality }) => totalQuality),
  }
  t.same(namesOf((await dedupLines(new Workspace(t), RIVALS, options)).lines), ['unsure'])
})

t.test("a user's score that ties in every set is warned of", async (t) => {
  t.match(
    await warningsOf(t, RIVALS, { score: 't => t.reads[0].tags.MN ?? 0' }),
    /was the same for all templates of each set/,
  )
  t.match(
    await warningsOf(t, RIVALS, { score: 't => [0, t.reads[0].mapq]' }),
    /first number of the score .* was the same for all/,
  )
  t.match(
    await warningsOf(t, RIVALS, { tieBreak: ['mapq', 't => 0'] }),
    /^the tie-break "t => 0" was the same for all/,
  )
  t.equal(await warningsOf(t, RIVALS, RULE), '')
  t.equal(await warningsOf(t, [...pair('a'), ...pair('b')]), '')
})

t.test(
  '--explain takes names and positions, also on pick-best, and names the step that decided',
  async (t) => {
    const space = new Workspace(t, {
      'in.sam': [
        ...RIVALS,
        record('lone', 0, 100, { tags: ['NM:i:0'] }),
        ...pair('far', { at: 900, tags: ['NM:i:0'] }),
      ],
    })
    const options = `--score '${RULE.score}' --tie-break total-quality --tie-break mapq --explain unsure --explain later --explain chr1:100`
    const text = await space.out(`sam-dedup in.sam ${options}`)
    const blocks = text.split('\n\n')
    t.same(
      blocks.map((block) => [/^\w+/.exec(block)[0], /decided +by (.*)/.exec(block)[1]]),
      [
        ['unsure', 'tie-break 2 (mapq)'],
        ['later', 'input order'],
        ['best', 'input order'],
        ['lone', 'the shared end'],
      ],
    )
    t.match(
      blocks[0],
      /then +320, by tie-break 1 \(total-quality\)\n +then +\[2,320\], by tie-break 2/,
    )
    t.equal(
      await space.out(
        `sam-parse in.sam | annotate-5p | pair-group | dedup-key | pick-best ${options}`,
      ),
      text,
    )
    t.match(await space.run('sam-dedup in.sam --explain far --explain chr2:1'), {
      status: 0,
      stderr: /warning: .*"chr2:1"/,
    })
  },
)

t.test("DI is the index of the survivor's read whose 5' end comes first", async (t) => {
  const space = new Workspace(t)
  const idsOf = async (lines) => {
    const written = (await dedupLines(space, lines, { mark: true, tagDuplicates: true })).lines
    t.same(await chainLines(space, lines, { mark: true, tagDuplicates: true }), written)
    return new Set(recordsOf(written).map((line) => parseSam(line).tag('DI')))
  }
  t.same(
    await idsOf(linesOf(readFileSync(join(ROOT, 'test/cases/set-index.sam'), 'utf8'))),
    new Set(['2']),
  )
  const across = (name) => [record(name, 65, 5, { rname: 'chr2' }), record(name, 129, 9)]
  t.same(await idsOf([...HEADER, ...across('a'), ...across('b')]), new Set(['1']))
})

t.test('--only-optical clusters lone reads too, and lets no pair beat them', async (t) => {
  const records = [
    ...pair('M:1:1:10:10'),
    ...['M:1:1:20:20', 'M:1:1:30:30', 'M:1:1:900:20'].map((name) => record(name, 0, 100)),
  ]
  const { lines } = await dedupLines(new Workspace(t), records, { onlyOptical: true })
  t.same(namesOf(lines), ['M:1:1:10:10', 'M:1:1:20:20', 'M:1:1:900:20'])
})

t.test(
  'reports from a stream without its header and end say that they may be partial',
  async (t) => {
    const space = new Workspace(t)
    const picking =
      'annotate-5p | pair-group | dedup-key | pick-best --stats stats --metrics metrics'
    const { status, stderr } = await space.run(`sam-parse '${SAMPLE}' | grep '"mapq"' | ${picking}`)
    t.equal(status, 0)
    t.match(stderr, /dedup-key: warning: .*libraries are lost/)
    t.match(stderr, /pick-best: warning: .*may be partial/)
    t.has(JSON.parse(space.read('stats')), { complete: false, pairs: 8 })
    t.match(space.read('metrics'), /^# INCOMPLETE/m)

    t.notMatch((await space.run(`sam-parse '${SAMPLE}' | ${picking}`)).stderr, /warning/)
    t.has(JSON.parse(space.read('stats')), { complete: true })
    t.notMatch(space.read('metrics'), /INCOMPLETE/)
  },
)

t.test(
  'a score that a line has already is warned of, unless it is the one to choose by',
  async (t) => {
    const space = new Workspace(t)
    await space.out(
      `sam-parse '${SAMPLE}' | annotate-5p | pair-group | dedup-key | pick-best --mark > scored`,
    )
    t.match((await space.run('pick-best scored')).stderr, /warning: \d+ lines had a score already/)
    t.notMatch((await space.run('pick-best scored --score field,name=score')).stderr, /had a score/)
  },
)

t.test('--explain works on the tap of a failed run, and says that it may be partial', async (t) => {
  const space = new Workspace(t, { 'in.sam': RIVALS })
  await space.run(`sam-dedup in.sam --score 't => t.x.y' --tap dedup-key=keys`)
  t.match(await space.run('pick-best keys.partial --explain weak'), {
    status: 0,
    stdout: /lost to mismatched/,
    stderr: /may be partial/,
  })
})

const WORSE = { qual: quality(10) }
const flagsOf = (records) => records.map((line) => Number(line.split('\t')[1]))

t.test('true wins, alone or in an array', async (t) => {
  const records = [...pair('a'), ...pair('b', WORSE), ...pair('c', WORSE)]
  const expected = {
    't => t.qname === "b"': 'b',
    't => [t.qname !== "a", t.qname === "c"]': 'c',
    't => (t.qname === "a" ? 0.5 : t.qname === "c")': 'c',
    't => (t.qname === "b" ? 2 : true)': 'b',
  }
  for (const [score, name] of Object.entries(expected)) {
    t.same(namesOf((await runBothWays(t, records, { score })).records), [name], score)
  }
})

t.test('--primary-only spares secondary, supplementary and unmapped records', async (t) => {
  const records = [
    ...[...pair('best'), ...pair('worse', WORSE), record('worse', 0x541, 7)],
    ...[record('worse', 0x841, 8), record('lone', 73, 100), record('lone', 133, 100)],
  ]
  const options = { primaryOnly: true, tagDuplicates: true, opticalDistance: 0 }
  const marked = await runBothWays(t, records, { ...options, mark: true })
  t.same(flagsOf(marked.records), [99, 147, 1123, 1171, 0x141, 0x841, 1097, 133])
  t.same(
    marked.records.map((line) => line.includes('\tDT:Z:LB')),
    [false, false, true, true, false, false, true, false],
  )
  t.match(marked.stats, { duplicateRecords: 3, recordsWritten: 8 })

  const removed = await runBothWays(t, records, options)
  t.same(flagsOf(removed.records), [99, 147, 0x141, 0x841, 133])
  t.match(removed.stats, { duplicateRecords: 3, recordsWritten: 5 })
})

t.test('--pixel-pattern', async (t) => {
  const names = ['L1_t7x0y0', 'L1_t7x90y90', 'L1_t7x900y0', 'L1_t8x0y0', 'L2_t7x0y5', 'other']
  const records = names.flatMap((name, i) => pair(name, { qual: quality(40 - i) }))
  const options = { pixelPattern: 't(\\d+)x(\\d+)y(\\d+)', mark: true }

  const tagged = await runBothWays(t, records, { ...options, tagDuplicates: true })
  // As in Picard, the lane plays no part in the counts.
  t.same(Object.values(tagByName(tagged.records, 'DT')), ['SQ', 'LB', 'LB', 'SQ', 'LB'])
  t.match(tagged.warnings, { length: 1, 0: /^names like "other" give no tile, x and y/ })

  const optical = await runBothWays(t, records, { ...options, onlyOptical: true })
  t.same(namesOf(optical.records, isFlagged), ['L1_t7x90y90'])

  const byX = await runBothWays(t, records, {
    ...options,
    mark: false,
    score: 't => t.pixel?.x ?? 0',
  })
  t.same(namesOf(byX.records), ['L1_t7x900y0'])

  for (const pixelPattern of ['(\\d)(\\d)', '(1)(2)(3)(4)', '(1)(2)(3']) {
    t.match(await failureOf(t, records, { pixelPattern }), /three groups/)
  }
})

t.test('loneSetSizes is setSizes for lone reads', async (t) => {
  const lone = (pos, count) =>
    Array.from({ length: count }, (_, i) => record(`${pos}.${i}`, 0, pos))
  const records = [
    ...[...lone(1, 1), ...lone(2, 1), ...lone(3, 3), unmated('unmated', 65, 9)],
    // These lose to the pairs, and are still a set of two.
    ...[...lone(100, 2), ...pair('a'), ...pair('b')],
  ]
  const { stats } = await runBothWays(t, records, {})
  t.strictSame([stats.loneSetSizes, stats.setSizes], [{ 1: 2, 2: 1, 3: 1 }, { 2: 1 }])
})

t.test('--explain says when it looked in only a part of the input', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a'), ...pair('b')] })
  t.match(await space.run('sam-dedup in.sam --head 2 --explain b'), {
    status: 1,
    stderr: 'in the part that --head or --region read, no template is named "b"',
  })
})

t.test('tile, x and y are found at the end of the longest name', async (t) => {
  const copy = (x) => pair(`:1:FC:1:1101:${x}:10`.padStart(254, 'M'))
  const { stats } = await runBothWays(t, [...copy(10), ...copy(20)], { opticalDistance: 100 })
  t.has(stats, { duplicatePairs: 1, opticalDuplicatePairs: 1 })
})
