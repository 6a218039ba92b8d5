import t from 'tap'
import { dedupLines, QUIET } from '../support/library.js'
import { HEADER, isFlagged, namesOf, pair, record } from '../support/sam.js'
import { parseLines } from '../support/stage.js'
import { Workspace } from '../support/workspace.js'
import { failureOf, quality, runBothWays, tagByName } from './support.js'

const copy = (name, phred, more) => pair(name, { qual: quality(phred), ...more })
/** Best first, they are a, b, c, d. */
const FOUR = [...copy('c', 20), ...copy('a', 40), ...copy('d', 10), ...copy('b', 30)]
const LAST = 'set => set.at(-1)'

const survivorsOf = async (t, records, options) =>
  namesOf((await runBothWays(t, records, options)).records)

/** What a pick was shown, as one text for each set. */
async function shownBy(t, records, options, show = ({ qname }) => qname) {
  const shown = new Set()
  const pick = (set) => (shown.add(set.map(show).join(' ')), set[0])
  await runBothWays(t, records, { ...options, pick })
  return [...shown].sort()
}

/** For each duplicate, the name in its `duplicateOf`. */
async function winnersOf(t, records, options) {
  const space = new Workspace(t)
  const tap = { 'pick-best': space.path('tap') }
  await dedupLines(space, [...HEADER, ...records], { ...QUIET, ...options, mark: true, tap })
  const duplicates = parseLines(space.read('tap')).filter(({ duplicate }) => duplicate)
  return Object.fromEntries(duplicates.map(({ qname, duplicateOf }) => [qname, duplicateOf]))
}

t.test('a pick sees each set of two or more, best first, with the scores', async (t) => {
  const records = [...copy('qc', 41, { flags: [611, 147] }), ...FOUR, ...copy('tie', 30)]
  const others = [...pair('alone', { at: 900 }), record('x', 0, 5), record('y', 0, 5)]
  t.same(await shownBy(t, [...records, ...others], {}, (one) => `${one.qname}=${one.score}`), [
    'a=320 b=240 tie=240 c=160 d=80 qc=328',
    'x=160 y=160',
  ])
  const options = { score: 't => [1, true]', tieBreak: 't => t.qname.charCodeAt(0)' }
  t.same(await shownBy(t, FOUR, options, (one) => one.qname + one.score), ['d1,1 c1,1 b1,1 a1,1'])
})

t.test('each member has what a score sees', async (t) => {
  const records = ['a', 'b'].flatMap((name) =>
    pair(`M:1:F:1:7:8:9${name}`, { tags: ['RG:Z:g', 'RX:Z:ACGT'] }),
  )
  const show = (one) =>
    JSON.stringify([{ ...one, score: 0 }, one.sample, one.pixel, one.dedupKey, one.endKeys])
  const scored = new Set()
  const options = { umi: 'RX', score: (one) => Number(!scored.add(show(one))) }
  const [shown] = await shownBy(t, ['@RG\tID:g\tSM:s\tLB:l', ...records], options, show)
  const asObjects = (texts) => JSON.parse(`[${texts.replace('] [', '],[')}]`)
  t.strictSame(asObjects(shown), asObjects([...scored].join(' ')))
  t.match(shown, '"qname":"M:1:F:1:7:8:9b","library":"l"')
})

t.test('each member has its key, whatever the key is made of', async (t) => {
  const pairs = ['a', 'b'].flatMap((name) => pair(name, { tags: ['BX:Z:x'] }))
  const singles = ['a', 'b'].map((name) => record(name, 0, 100))
  const [left, right] = ['chr1:100:+', 'chr1:303:-']
  const cases = [
    [pairs, {}, [`${left}__${right}`, left, right]],
    [pairs.toReversed(), {}, [`${left}__${right}`, left, right]],
    [pairs, { key: 'tag,name=BX' }, [`${left}__${right}|x`, `${left}|x`, `${right}|x`]],
    [pairs, { key: 'tag,name=BX,read=1' }, [`${left}__${right}|x`, `${left}|x`, `${right}|`]],
    [pairs, { key: 'tag,name=BX', ignorePosition: true }, ['|x']],
    [singles, {}, [left, left]],
    [singles, { fullLength: true }, [`${left}__chr1:103:-`, left, 'chr1:103:-']],
  ]
  for (const [records, options, keys] of cases) {
    const shown = await shownBy(t, records, options, (one) => [one.dedupKey, ...one.endKeys].join())
    t.same(shown, [`${keys} ${keys}`], JSON.stringify(options))
  }
})

t.test('it returns one or several, and the others are duplicates of the first', async (t) => {
  t.same(await survivorsOf(t, FOUR, { pick: LAST }), ['d'])
  t.same(await survivorsOf(t, FOUR, { pick: 'set => set' }), ['a', 'b', 'c', 'd'])
  t.same(await survivorsOf(t, FOUR, { pick: 'set => set.reverse().slice(0, 2)' }), ['c', 'd'])
  t.same(await survivorsOf(t, FOUR, { pick: 'set => [set[1], set[1]]' }), ['b'])
  t.same(await winnersOf(t, FOUR, { pick: 'set => [set[2], set[0]]' }), { b: 'c', d: 'c' })
})

t.test('the counts follow the pick', async (t) => {
  const records = [...FOUR, record('d', 0x841, 900)]
  const { stats, ...result } = await runBothWays(t, records, { pick: 'top,n=2', mark: true })
  t.same(namesOf(result.records, isFlagged), ['c', 'd'])
  t.match(stats, { pairs: 4, duplicatePairs: 2, duplicateRecords: 5, sets: 1, setSizes: { 4: 1 } })
})

t.test('anything but members of the set stops the run', async (t) => {
  for (const answer of [
    ...['undefined', 'null', '0', 'true', '[]', '[set[0], undefined]', '[[set[0]]]'],
    ...['set[0].qname', 'set[0].reads[0]', '({ ...set[0] })', 'Promise.resolve(set[0])'],
  ]) {
    t.match(
      await failureOf(t, FOUR, { pick: `set => ${answer}` }),
      /read "a" \(record 3\): it returned .+\nMake it return one of the templates that it was given/,
      answer,
    )
  }
})

t.test('a pick that expects one template is told what it gets', async (t) => {
  t.match(await failureOf(t, FOUR, { pick: 't => t.reads[0]' }), 'is given an array of templates')
})

t.test('it is not called for lone reads that lose to a pair', async (t) => {
  const records = [...FOUR, record('x', 0, 100), record('y', 0, 100)]
  t.same(await shownBy(t, records, {}), ['a b c d'])
  t.same(await survivorsOf(t, records, { pick: 'set => set' }), ['a', 'b', 'c', 'd'])
  t.same(await winnersOf(t, records, { pick: LAST }), { a: 'd', b: 'd', c: 'd', x: 'd', y: 'd' })
})

t.test('with --umi it sees one molecule, the commonest UMI first', async (t) => {
  const umis = { a: 'AAAT', b: 'AAAA', c: 'AAAA', d: 'CCCC', e: 'CCCC', f: 'GGGG' }
  const records = Object.entries(umis).flatMap(([name, umi], i) =>
    copy(name, 40 - i, { tags: [`RX:Z:${umi}`] }),
  )
  records.push(record('lone', 0, 100, { tags: ['RX:Z:AAAA'] }))
  t.same(await shownBy(t, records, { umi: 'RX' }), ['b c a', 'd e'])

  const options = { umi: 'RX', pick: LAST, mark: true, tagMolecules: true }
  const result = await runBothWays(t, records, options)
  t.same(namesOf(result.records, isFlagged), ['b', 'c', 'd', 'lone'])
  const MI = { a: '0', b: '0', c: '0', d: '8', e: '8', f: '10', lone: '0' }
  t.same(tagByName(result.records, 'MI'), MI)
  t.match(result.stats, { molecules: 3, correctedUmis: 1 })
  t.same(await winnersOf(t, records, options), { b: 'a', c: 'a', d: 'e', lone: 'a' })
})

// Two optical clusters, best first: A0 A1 A2, and B0 B1.
const PLACES = { A0: '1:0', A1: '1:10', A2: '1:20', B0: '2:0', B1: '2:10' }
const nameAt = (label) => `M:1:F:1:${PLACES[label]}:5`
const CLUSTERS = Object.keys(PLACES).flatMap((label, i) => copy(nameAt(label), 40 - i))
const byLabel = (values) => Object.keys(PLACES).map((label) => values[nameAt(label)] ?? '-')

t.test('a survivor is never an optical duplicate, and the tags of the set follow it', async (t) => {
  const expected = {
    'top,n=2': { DT: '- - SQ LB SQ', DI: '0', optical: 2 },
    [LAST]: { DT: 'LB SQ SQ SQ -', DI: '8', optical: 3 },
    'set => [set[3], set[1]]': { DT: 'SQ - SQ - SQ', DI: '6', optical: 3 },
    'set => set': { DT: '- - - - -', DI: '0', optical: 0 },
  }
  for (const [pick, { DT, DI, optical }] of Object.entries(expected)) {
    const options = { pick, mark: true, tagDuplicates: true }
    const { records, stats } = await runBothWays(t, CLUSTERS, options)
    t.equal(byLabel(tagByName(records, 'DT')).join(' '), DT, pick)
    t.same(byLabel(tagByName(records, 'DI')), Array(5).fill(DI))
    t.same(byLabel(tagByName(records, 'DS')), Array(5).fill('5'))
    t.equal(stats.opticalDuplicatePairs, optical)
  }
})

t.test('with --only-optical it sees one cluster', async (t) => {
  const options = { onlyOptical: true }
  t.same(await shownBy(t, CLUSTERS, options), [
    ['A0', 'A1', 'A2'].map(nameAt).join(' '),
    ['B0', 'B1'].map(nameAt).join(' '),
  ])
  t.same(await survivorsOf(t, CLUSTERS, { ...options, pick: LAST }), ['A2', 'B1'].map(nameAt))
})

t.test('top', async (t) => {
  t.same(await survivorsOf(t, FOUR, { pick: 'top,n=1' }), ['a'])
  t.same(await survivorsOf(t, FOUR, { pick: 'top,n=3' }), ['a', 'b', 'c'])
  t.same(await survivorsOf(t, FOUR, { pick: 'top,n=9' }), ['a', 'b', 'c', 'd'])
  for (const pick of ['top', 'top,n=0', 'top,n=1.5', 'top,n=two', 'top,n=']) {
    t.match(await failureOf(t, FOUR, { pick }), /option n.*as in top,n=2/, pick)
  }
})

t.test('commonest', async (t) => {
  const withBases = (name, phred, bases, flags) =>
    copy(name, phred, { flags }).map((line, i) => line.replace('\tAAAA\t', `\t${bases[i]}\t`))
  const [usual, errorInMate] = [
    ['ACGT', 'GGGG'],
    ['ACGT', 'GGGT'],
  ]
  const records = [
    ...withBases('error', 40, errorInMate),
    ...withBases('worse', 20, usual),
    // The same fragment, with read 1 at its other end.
    ...withBases('better', 30, usual, [163, 83]).reverse(),
  ]
  t.same(await survivorsOf(t, records, { pick: 'commonest' }), ['better'])
  const tied = [...records, ...withBases('again', 10, errorInMate)]
  t.same(await survivorsOf(t, tied, { pick: 'commonest' }), ['error'])
})

t.test('the copies that a pick keeps do not enlarge the estimated library', async (t) => {
  const records = [...FOUR, ...[700, 800, 900].flatMap((at) => pair(`at${at}`, { at }))]
  // 7 pairs of 4 molecules: x (1 - e^(-7/x)) = 4 for x = 5.6.
  for (const [n, duplicatePairs] of [
    [1, 3],
    [2, 2],
    [9, 0],
  ]) {
    const { stats } = await runBothWays(t, records, { pick: `top,n=${n}` })
    t.has(stats, { duplicatePairs, estimatedLibrarySize: 5 })
  }
})
