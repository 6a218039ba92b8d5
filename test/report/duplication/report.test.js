import { dedup } from 'sam-dedup'
import t from 'tap'
import { summaryOf } from '../../../dist/src/report/summary.js'
import { dedupLines } from '../../support/library.js'
import { HEADER, pair, record } from '../../support/sam.js'
import { FAULTY, simulateLibrary } from '../../support/simulated-library.js'
import { Workspace } from '../../support/workspace.js'

async function reportOf(t, lines, options = {}) {
  const space = new Workspace(t)
  const report = ['r.json', 'r.html'].map((name) => space.path(name))
  await dedupLines(space, lines, { threads: 0, report, ...options })
  const json = JSON.parse(space.read('r.json'))
  const page = space.read('r.html')
  t.notMatch(page, /NaN|undefined|Infinity|null/, 'every number on the page is one')
  const idsOf = (wanted) => json.findings.filter(({ kind }) => kind === wanted).map(({ id }) => id)
  const textOf = (wanted) => json.findings.find(({ id }) => id === wanted).text
  return { ...json, page, advice: idsOf('advice'), limits: idsOf('limit'), textOf }
}

const simulated = (t, library, options) => reportOf(t, simulateLibrary(library).lines, options)
const at = ({ forecast }, wanted) => forecast.find(({ multiple }) => multiple === wanted).molecules

t.test('the counts of a file that is small enough to count by eye', async (t) => {
  const named = (tile, x) => `m:1:fc:1:${tile}:${x}:1000`
  const report = await reportOf(t, [
    ...HEADER,
    ...[named(1, 1000), named(1, 1050), named(1, 3000), named(2, 1000)].flatMap((name) =>
      pair(name),
    ),
    ...pair(named(3, 1), { at: 5000 }),
    ...[1000, 1005].map((x) => record(named(4, x), 0, 70, { rname: 'chr2' })),
    record(named(5, 1), 4, 0, { rname: '*', cigar: '*' }),
    record(named(6, 1), 99, 900, { rnext: '=', pnext: 9000 }),
  ])
  t.match(report.libraries, [
    { templates: 7, duplicates: 4, optical: 2, nrf: 3 / 7, pbc1: 1 / 3, pbc2: 1 },
  ])
  t.same(report.libraries[0].setSizes, { 1: 1, 2: 1, 4: 1 })
  t.same(report.references, [
    { name: 'chr1', templates: 5, duplicates: 3 },
    { name: 'chr2', templates: 2, duplicates: 1 },
  ])
  t.same(
    report.hotspots.map(({ key, size }) => `${key} ${size}`),
    ['chr1:100:+__chr1:303:- 4', 'chr2:70:+ 2'],
  )
  t.same(
    report.pixelDistances.map(({ distance, optical }) => `${distance} ${optical}`),
    ['10 1', '100 2', '500 2', '2500 3', '12000 3'],
  )
  t.same([report.advice, report.limits], [[], ['no-forecast', 'unmated']])
})

t.test('a library with known faults', async (t) => {
  const { lines, truth } = simulateLibrary({ ...FAULTY, molecules: 4000, pile: 200 })
  const first = await reportOf(t, lines)
  t.same(first.advice, ['optical-distance', 'hotspot', 'uneven-read-groups'])
  t.match(first.textOf('optical-distance'), '--optical-distance 2500')
  t.match(first.textOf('hotspot'), '--filter references,exclude=chrM')
  t.match(first.textOf('uneven-read-groups'), 'lane4')
  t.match(first.textOf('forecast'), 'too low')
  t.match(first.hotspots[0].key, /^chrM:101:/)

  const advised = await reportOf(t, lines, { opticalDistance: 2500 })
  const [library] = advised.libraries
  t.same(advised.advice, ['hotspot', 'uneven-read-groups'])
  t.match(advised.textOf('uneven-read-groups'), 'optical')
  t.equal(library.optical, advised.stats.opticalDuplicatePairs, 'as the metrics count them')
  t.equal(library.optical, first.pixelDistances[3].optical, 'as the first report said')
  t.ok(Math.abs(library.optical / truth.optical - 1) < 0.1)
  t.equal(at(library, 1), truth.molecules)
  // With exponential amplification, a mean depth of d finds the share d / (1 + d) of the molecules.
  t.ok(Math.abs(at(library, 2) / 2000 - 1) < 0.05)
})

t.test('a sound library gets no advice', async (t) => {
  for (const library of [
    { amplification: 'log-normal', readGroups: [{ id: 'a', optical: 0.1 }], isPaired: false },
    { umi: 'dual', depth: 1 },
  ]) {
    const { advice, limits } = await simulated(t, library, library.umi && { umi: 'RX' })
    t.same([advice, limits], [[], []])
  }
})

t.test('a read group that only scores lower does not stand out', async (t) => {
  const { lines } = simulateLibrary({ depth: 1.5, molecules: 1000 })
  const report = await reportOf(t, lines, { score: (t) => Number(t.reads[0].tags.RG === 'lane1') })
  const [one, two] = report.readGroups.map(({ duplicates, templates }) => duplicates / templates)
  t.ok(two > 1.5 * one)
  t.same(report.advice, [])
})

t.test('a deeply read duplex panel', async (t) => {
  const { lines, truth } = simulateLibrary({ umi: 'duplex', molecules: 200, depth: 8 })
  t.ok((await reportOf(t, lines, { umi: 'RX' })).advice.includes('duplex-umi'))
  const { advice, duplex, page } = await reportOf(t, lines, { umi: 'RX,duplex=true' })
  t.same(advice, ['saturated'])
  t.has(duplex, { molecules: truth.molecules, bothStrands: truth.bothStrands })
  t.equal(
    duplex.sizes.reduce((sum, { a, b, molecules }) => sum + (a + b) * molecules, 0),
    truth.templates,
  )
  t.match(page, 'Copies of strand B')
  t.match(page, /--umi[= ]RX,duplex=true --explain/)
})

t.test('each library has its own forecast', async (t) => {
  const readGroups = ['one', 'two'].map((id) => ({ id, library: id }))
  const { lines, truth } = simulateLibrary({ readGroups, molecules: 1000, depth: 1 })
  const { libraries } = await reportOf(t, lines)
  t.match(libraries, [{ name: 'one' }, { name: 'two' }])
  t.equal(at(libraries[0], 1) + at(libraries[1], 1), truth.molecules)
})

t.test('it says what it cannot tell', async (t) => {
  const { lines } = simulateLibrary({ molecules: 600 })
  const limitsOf = async (...run) => (await reportOf(t, ...run)).limits
  t.same(await limitsOf(HEADER), ['empty'])
  t.same(await limitsOf([...HEADER, ...pair('m:1:fc:1:1:1:1')]), ['no-forecast'])
  t.same((await simulated(t, { molecules: 600, hasPixels: false })).limits, ['no-pixels'])
  t.same(await limitsOf(lines, { head: 100 }), ['partial', 'no-forecast'])
  const loser = record('m:1:fc:1:2:1:1', 0, 100)
  t.ok((await limitsOf([...HEADER, ...pair('m:1:fc:1:1:1:1'), loser])).includes('lone-reads'))
  t.same(await limitsOf(lines, { opticalDistance: 0 }), ['no-optical'])
  t.same(await limitsOf(lines, { onlyOptical: true }), ['no-forecast'])
})

t.test('templates without a UMI or key are no molecules', async (t) => {
  const tagged = (name, ...tags) => record(`m:1:fc:1:1:${name}000:1`, 0, 10, { tags })
  const lines = [
    ...HEADER,
    ...[1, 2].map((name) => tagged(name, 'RX:Z:AAAA', 'XF:Z:gene')),
    tagged(3, 'XF:Z:gene'),
    tagged(4, 'RX:Z:CCCC'),
  ]
  const options = { umi: 'RX', key: 'tag,name=XF,missing=keep', ignorePosition: true }
  const { libraries, limits } = await reportOf(t, lines, options)
  t.match(libraries, [{ templates: 4, duplicates: 1, inNoSet: 2, nrf: 0.5 }])
  t.ok(limits.includes('no-set'))
})

t.test('optical copies that a pick keeps are not duplicates', async (t) => {
  const lines = [...HEADER, ...[1, 2, 3].flatMap((x) => pair(`m:1:fc:1:1:${x}:1`))]
  const { libraries } = await reportOf(t, lines, { pick: 'top,n=2' })
  t.match(libraries, [{ duplicates: 1, optical: 1 }])
})

t.test('names from the file stay text', async (t) => {
  const name = '<b>&amp;"\'</b>'
  const { page, references } = await simulated(
    t,
    { molecules: 300, references: [name, '__proto__'], readGroups: [{ id: name, library: name }] },
    { sample: name },
  )
  t.match(references, [{ name }, { name: '__proto__' }])
  t.notMatch(page, /<b>|&amp;/)
})

t.test('a report changes no record, no other file and no warning', async (t) => {
  const space = new Workspace(t)
  const resultOf = async (lines, options) => {
    const warnings = []
    const result = await dedupLines(space, lines, {
      ...options,
      threads: 0,
      onWarning: (warning) => warnings.push(warning),
    })
    return { ...result, warnings, metrics: options.metrics && space.read('metrics') }
  }
  const readGroups = [{ id: 'a', optical: 0.3 }]
  const tagging = { mark: true, tagDuplicates: true, metrics: space.path('metrics') }
  for (const [library, options] of [
    [{ isPaired: false }, tagging],
    [{ isPaired: false, hasPixels: false }, tagging],
    [{}, {}],
    [{ hasPixels: false }, {}],
  ]) {
    const { lines } = simulateLibrary({ molecules: 100, readGroups, ...library })
    const report = space.path('r.json')
    t.strictSame(await resultOf(lines, { ...options, report }), await resultOf(lines, options))
  }
})

t.test('a report alone needs no second pass', async (t) => {
  const space = new Workspace(t)
  let tagged = 0
  const input = space.write('in.sam', [...HEADER, ...pair('a')])
  const options = { input, report: space.path('r.json'), addTags: () => (tagged++, {}) }
  await dedup({ ...options, output: '/dev/null' })
  t.same([tagged, JSON.parse(space.read('r.json')).libraries[0].templates], [0, 1])
  await dedup({ ...options, output: space.path('out.sam') })
  t.equal(tagged, 2)
})

t.test('the page and the summary show what filters and a collapse did', async (t) => {
  const lines = [
    ...HEADER,
    ...['a', 'b'].flatMap((name) => pair(name)),
    ...pair('alone', { at: 900 }),
    ...pair('poor', { mapq: 0 }),
  ]
  const { page, stats } = await reportOf(t, lines, {
    filter: 'mapq,min=9',
    collapse: 'consensus,min=2',
  })
  const words = page.replace(/(<[^>]*>|\s)+/g, ' ')
  t.match(words, 'mapq,min=9 1 25.0%')
  t.match(words, 'Masked as N 1 1 0 0')
  t.match(summaryOf(stats), '1 template (25.0%) failed mapq,min=9')
  t.match(summaryOf(stats), '1 set called, 1 left out')
})

t.test('the command of each large set opens that set alone', async (t) => {
  const copies = (name, count, umi) =>
    Array.from({ length: count }, (_, i) => record(name + i, 0, 100, { tags: [`RX:Z:${umi}`] }))
  // All have a 5' end at chr1:100, and the first two share their key.
  const lines = [...HEADER, ...copies('a', 2, 'AAAA'), ...copies('c', 4, 'CCCC')]
  lines.push(...['x', 'y', 'z'].flatMap((name) => pair(name, { tags: ['RX:Z:GGGG'] })))
  const { page } = await reportOf(t, lines, { umi: 'RX' })
  const values = Array.from(page.matchAll(/--explain ([^<]*)</g), ([, value]) => value)
  t.same(values, ['c0', 'x', 'a0'])
  let text
  const options = { umi: 'RX', threads: 0, explain: values[0], onExplain: (all) => (text = all) }
  await dedupLines(new Workspace(t), lines, options)
  t.same(text.match(/^\S+(?=:)|(?<=rival +)\w+/gm), ['c0', 'c1', 'c2', 'c3'])
})

t.test('the page warns of reference bias only if mismatches would fall', async (t) => {
  const lines = [...HEADER, ...[1, 0, 2].map((n) => record(`r${n}`, 0, 9, { tags: [`NM:i:${n}`] }))]
  const warns = async (compare) =>
    (await reportOf(t, lines, { compare, onExplain() {} })).page.includes('reference bias')
  t.equal(await warns(({ reads }) => -reads[0].tags.NM), true)
  t.equal(await warns(({ reads }) => reads[0].tags.NM), false)
  t.equal(await warns('mapq'), false)
})

t.test('the answer says what a tolerance, filter, pick or collapse did', async (t) => {
  const lines = [
    ...HEADER,
    ...[100, 100, 100, 102, 500].map((at, i) => record(`r${i}`, 0, at)),
    record('poor', 0, 900, { mapq: 0 }),
  ]
  for (const [options, id, expected] of [
    [{ tolerance: 3 }, 'tolerance', /--tolerance 3.* joined 1 set /],
    [{ tolerance: 1 }, 'tolerance', 'joined no sets'],
    [{ filter: 'mapq,min=9' }, 'filters', "1 of the input's 6 templates (16.7%)"],
    [{ filter: () => false }, 'filters', "6 of the input's 6 templates"],
    [{ pick: 'top,n=2' }, 'pick', /kept 1 extra template .* would be 33\.3%/],
    [{ collapse: 'consensus,min=3' }, 'collapse', '3 of 4 molecules (75.0%)'],
  ]) {
    t.match((await reportOf(t, lines, options)).textOf(id), expected)
  }
  const { findings } = await reportOf(t, lines, { filter: () => true, collapse: 'consensus,min=1' })
  const ids = findings.filter(({ kind }) => kind === 'answer').map(({ id }) => id)
  t.same(ids, ['rate', 'causes'], 'and nothing where nothing was lost')
})

t.test('the BED line in the advice leaves out the pile', async (t) => {
  for (const [flag, expected] of [
    [0, 'chr1 497 597'],
    [16, 'chr1 403 503'],
  ]) {
    const pile = Array.from({ length: 100 }, (_, i) =>
      record(`p${i}`, flag, 500, { cigar: flag ? '2M2S' : '2S2M' }),
    )
    const lines = [...HEADER, ...pile, record('other', 0, 900)]
    const { textOf } = await reportOf(t, lines)
    t.match(textOf('causes'), /^All the duplicates come from hotspots/)
    const [, line] = /"(.*)"/.exec(textOf('hotspot'))
    t.equal(line, expected)
    const filter = `regions,exclude=${new Workspace(t).write('pile.bed', [line])}`
    t.equal((await reportOf(t, lines, { filter })).stats.droppedTemplates, 100)
  }
})

t.test('the summary gives the yield at twice the depth, with no report', async (t) => {
  const space = new Workspace(t)
  const readGroups = [{ id: 'a', optical: 0.3 }]
  const { lines, truth } = simulateLibrary({ molecules: 2000, depth: 1, readGroups })
  const summary = async (options) =>
    summaryOf((await dedupLines(space, lines, { threads: 0, ...options })).stats)
  const [, added] = /about (\d+) new molecules \S+\n/.exec(await summary({ opticalDistance: 100 }))
  const expected = 2000 * (1 - Math.exp(-2))
  t.ok(Math.abs((truth.molecules + Number(added)) / expected - 1) < 0.05)
  t.match(await summary({}), 'or more if many copies are optical')
  t.notMatch(await summary({ head: 3000 }), 'twice')
})
