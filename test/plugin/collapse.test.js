// What a run does with the result of a collapse.
import t from 'tap'
import { dedupLines } from '../support/library.js'
import { HEADER, pair, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'
import { failureOf, quality, runBothWays, tagsOf } from './support.js'

const fieldsOf = (line) => line.split('\t')
const withReads = (read) => (templates) => ({
  survivor: templates.at(-1),
  reads: templates.at(-1).reads.map(read),
})

t.test('only the reads of the survivor change', async (t) => {
  const untouched = [
    record('worse', 2048 + 99, 900),
    record('unmated', 99, 500, { rnext: '=', pnext: 700 }),
    record('unmapped', 4, 0, { cigar: '*', rname: '*', mapq: 0 }),
  ]
  const input = [...pair('best'), ...pair('worse', { qual: quality(9) }), record('one', 0, 50)]
  const collapse = withReads((_, i) => (i ? { qual: '!!!~' } : { seq: 'CGTn', tags: { ZC: 1 } }))
  const { records, stats } = await runBothWays(t, [...input, ...untouched], {
    collapse,
    mark: true,
  })
  t.same(
    records.slice(0, 5).map((line) => [+fieldsOf(line)[1], ...fieldsOf(line).slice(9)]),
    [
      [1024 + 99, 'AAAA', 'IIII'],
      [1024 + 147, 'AAAA', 'IIII'],
      [99, 'CGTN', quality(9), 'ZC:i:1'],
      [147, 'AAAA', '!!!~'],
      [0, 'CGTN', 'IIII', 'ZC:i:1'],
    ],
  )
  t.same(records.slice(5), untouched)
  t.hasStrict(stats, { collapsedSets: 2, droppedSets: 0, changedBases: 6, maskedBases: 2 })
})

t.test('a set that is left out is not written, even under mark', async (t) => {
  const kept = [...pair('a', { at: 500 }), ...pair('b', { at: 500 }), ...pair('c', { at: 500 })]
  const input = [...pair('x'), ...pair('y'), record('y', 256 + 99, 900), ...kept]
  for (const mark of [true, false]) {
    const { records, stats } = await runBothWays(t, input, { collapse: 'consensus,min=3', mark })
    t.same(records.map((line) => line[0]).join(''), mark ? 'aabbcc' : 'aa')
    t.hasStrict(stats, { records: 11, recordsWritten: records.length, droppedSets: 1 })
  }
})

t.test('it is not called for lone reads that lost to a pair', async (t) => {
  const seen = new Set()
  const collapse = (templates) => (seen.add(templates[0].qname), withReads(() => ({}))(templates))
  const { records } = await runBothWays(t, [...pair('pair'), record('lone', 0, 100)], { collapse })
  t.same([[...seen], records], [['pair'], pair('pair')])
})

t.test('tags that describe the old bases or qualities go', async (t) => {
  const tags = ['NM:i:0', 'MD:Z:4', 'MM:Z:A+a,0;', 'ML:B:C,200', 'OQ:Z:FFFF', 'R2:Z:AAAA', 'XS:A:+']
  async function namesAfter(change) {
    const collapse = withReads((_, i) => (i === 0 ? change : {}))
    const { records } = await runBothWays(t, pair('a', { tags }), { collapse })
    return records.map((line) =>
      tagsOf(line)
        .map((tag) => tag.slice(0, 2))
        .join(' '),
    )
  }
  const [all, ofMate] = ['NM MD MM ML OQ R2 XS', 'NM MD MM ML OQ XS']
  t.same(await namesAfter({ seq: 'AAAA', qual: 'IIII' }), [all, all])
  t.same(await namesAfter({ qual: 'JJJJ' }), ['NM MD MM ML R2 XS', ofMate])
  t.same(await namesAfter({ seq: 'CAAA', tags: { NM: 1 } }), ['R2 XS NM', ofMate])
})

t.test('later rules and lines have the new total quality', async (t) => {
  const collapse = withReads(() => ({ qual: quality(5) }))
  const addTags = ({ totalQuality }) => ({ ZQ: totalQuality })
  const { records } = await runBothWays(t, [record('a', 0, 5)], { collapse, addTags })
  t.same(tagsOf(records[0]), ['ZQ:i:20'])

  const space = new Workspace(t)
  const tap = { 'pick-best': space.path('tap') }
  await dedupLines(space, [...HEADER, record('a', 0, 5)], { collapse, tap, threads: 0 })
  t.match(space.read('tap'), '"totalQuality":20}')
})

t.test('a wrong result stops the run, and names the rule and the read', async (t) => {
  for (const [collapse, pattern] of [
    [withReads(() => ({ seq: 'ACG' })), /"b"[^]*a seq of the read's length, 4, and not 3/],
    [withReads(() => ({ qual: 'IIIII' })), /"b"[^]*a qual of the read's length, 4, and not 5/],
    [withReads(() => ({ seq: 'AC-T' })), /"b"[^]*IUPAC/],
    [withReads(() => ({ qual: 'II I' })), /"b"[^]*! to ~/],
    [withReads(() => ({ cigar: '2M2S' })), /"b"[^]*only seq, qual and tags/],
    [withReads(() => ({ tags: { long: 1 } })), /"b"[^]*"long"/],
    [([a]) => ({ survivor: a, reads: [{}] }), /"a"[^]*each of the survivor's reads, here 2/],
    [([a]) => ({ survivor: { qname: a.qname }, reads: [{}, {}] }), /"a"[^]*one of the templates/],
    [() => undefined, /"a"[^]*or null to leave the set out/],
    [([a]) => a, /"a"[^]*\{ survivor, reads \}/],
  ]) {
    const plugin = { name: 'mine', collapse }
    const message = await failureOf(t, [...pair('a'), ...pair('b')], { plugin })
    t.match(message, /^plugin mine/)
    t.match(message, pattern)
  }
})

t.test('a run cannot have a pick too', async (t) => {
  for (const pick of [{ pick: 'commonest' }, { plugin: 'commonest' }]) {
    t.match(
      await failureOf(t, pair('a'), { collapse: 'consensus', ...pick }),
      /commonest.*consensus/,
    )
  }
})

t.test('explain draws the copies above their call', async (t) => {
  const read = (name, pos, cigar, seq, qual) =>
    [name, 0, 'chr1', pos, 60, cigar, '*', 0, 0, seq, qual].join(' ').replaceAll(' ', '\t')
  const space = new Workspace(t, {
    'in.sam': [
      ...HEADER,
      read('best', 101, '14M', 'TCGTACGTACGTAC', 'FFFFFFFFFFFFFF'),
      read('deleted', 101, '2M1D11M', 'ACTACGTACGTAC', 'FFFFFFFFFFFFF'),
      read('poor', 101, '14M', 'ACGTACGTACGTGC', 'FFFFFFFFFFFF#F'),
      read('alone', 500, '2M', 'AC', 'FF'),
    ],
  })
  const lines = await space.lines(
    'sam-dedup in.sam -q --collapse consensus,min=2 --explain alone --explain poor',
  )
  t.same(
    lines.filter((line) => line.includes('verdict')),
    [
      '  verdict  left out with its whole set, so it is not written',
      '  verdict  duplicate: the set was collapsed into best',
    ],
  )
  t.same(lines.slice(-8), [
    '  call     chr1:101 14M: the copies differ from the call in 2 columns',
    '    position  101   110',
    '    best      TCGT  CGTAC',
    '    poor      ACGT  CGTgC',
    '    deleted   AC T  CGTAC',
    '    call      ACGT  CGTAC',
    '              ^        ^',
    "    the call's quality at each ^: 38, 44",
  ])
})
