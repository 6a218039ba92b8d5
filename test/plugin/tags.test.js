import { pipeline } from 'node:stream/promises'
import { dedup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { QUIET } from '../support/library.js'
import { HEADER, pair, record, recordsOf } from '../support/sam.js'
import { linesOf, Workspace } from '../support/workspace.js'
import { failureOf, quality, runBothWays, tagsOf } from './support.js'

const tagsAfter = async (t, records, options) =>
  (await runBothWays(t, records, options)).records.map((line) => tagsOf(line).join(' '))

const TYPED = [
  [0, 'i:0'],
  [-0, 'i:0'],
  [-(2 ** 31), 'i:-2147483648'],
  [2 ** 32 - 1, 'i:4294967295'],
  [0.25, 'f:0.25'],
  [-1.5e-7, 'f:-1.5e-07'],
  ['', 'Z:'],
  ['7', 'Z:7'],
  ['a "b" \\:', 'Z:a "b" \\:'],
  [[1, -2], 'B:i,1,-2'],
  [[1, 0.5], 'B:f,1,0.5'],
  [[], 'B:i'],
]

t.test('a value replaces every tag of its name, and null removes them', async (t) => {
  const records = [record('a', 0, 1, { tags: ['XS:i:1', 'NM:i:2', 'XS:A:+', 'XA:A:q'] })]
  const expected = {
    'r => ({ XS: "new" })': 'NM:i:2 XA:A:q XS:Z:new',
    'r => ({ XA: "r", XS: null, ZZ: null })': 'NM:i:2 XA:A:r',
    'r => ({ XS: null, NM: null, XA: null })': '',
    'r => ({ NM: undefined })': 'XS:i:1 NM:i:2 XS:A:+ XA:A:q',
    'r => ({})': 'XS:i:1 NM:i:2 XS:A:+ XA:A:q',
    'r => null': 'XS:i:1 NM:i:2 XS:A:+ XA:A:q',
    'r => {}': 'XS:i:1 NM:i:2 XS:A:+ XA:A:q',
  }
  for (const [addTags, tags] of Object.entries(expected)) {
    t.same(await tagsAfter(t, records, { addTags }), [tags], addTags)
  }
})

t.test('types, from SAM and BAM into SAM and BAM', async (t) => {
  const records = TYPED.map((_, i) => record(`r${i}`, 0, 1 + i, { tags: ['XO:i:1', 'NM:i:2'] }))
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...records] })
  const convert = (from, to) =>
    pipeline(
      samParse({ input: space.path(from), threads: 0 }),
      samWrite({ output: space.path(to), threads: 0 }),
    )
  await convert('in.sam', 'in.bam')
  const addTags = ({ index }) => ({ ZV: TYPED[index][0], XO: null })
  for (const tap of [{}, { 'sam-parse': space.path('tap') }]) {
    for (const [from, to] of ['sam sam', 'sam bam', 'bam sam', 'bam bam'].map((s) =>
      s.split(' '),
    )) {
      const files = { input: space.path(`in.${from}`), output: space.path(`out.${to}`) }
      await dedup({ ...QUIET, ...files, threads: 0, addTags, tap })
      if (to === 'bam') await convert('out.bam', 'out.sam')
      t.same(
        recordsOf(linesOf(space.read('out.sam'))).map(tagsOf),
        TYPED.map(([, text]) => ['NM:i:2', `ZV:${text}`]),
        `${from} to ${to}`,
      )
    }
  }
})

t.test(
  'a value keeps the type of the tag that it replaces, or takes a standard or named one',
  async (t) => {
    const old = 'XS:A:+ MM:Z:C+m,0,0; ML:B:C,200,10 de:f:0 XH:H:1AE3 MI:i:4 TS:Z:+'
    const cases = [
      [old, 'r => ({ ...r.tags, ZS: r.setSize })', `${old} ZS:i:1`],
      [
        'XS:A:+ XB:B:c,1 XH:H:1A',
        'r => ({ XS: "ab", XB: [300], XH: "no" })',
        'XS:Z:ab XB:B:i,300 XH:Z:no',
      ],
      [
        'NM:i:0',
        'r => ({ ML: [1], TS: "+", MI: 7, FZ: [2] })',
        'NM:i:0 ML:B:C,1 TS:A:+ MI:Z:7 FZ:B:S,2',
      ],
      [
        'XS:i:1',
        'r => ({ ...r.tags, "ZQ:f": 1, "XS:A": "+", "ZB:B:C": [1] })',
        'ZQ:f:1 XS:A:+ ZB:B:C,1',
      ],
      ['NM:i:0', ['r => ({ "ZQ:f": 1 })', 'r => ({ ZQ: r.tags.ZQ + 1 })'], 'NM:i:0 ZQ:f:2'],
    ]
    for (const [tags, addTags, expected] of cases) {
      const input = [record('a', 0, 1, { tags: tags.split(' ') })]
      const { records } = await runBothWays(t, input, { addTags })
      t.equal(tagsOf(records[0]).join(' '), expected, `${addTags}`)
    }
  },
)

t.test('a tag of whole numbers and fractions is warned of in Parquet', async (t) => {
  const space = new Workspace(t, {
    'in.sam': [...HEADER, record('a', 0, 1), record('b', 0, 9, { mapq: 30 })],
  })
  const warningsFor = async (addTags) => {
    const warnings = []
    const files = { input: space.path('in.sam'), output: space.path('out.parquet') }
    await dedup({ ...files, addTags, onWarning: (text) => warnings.push(text) })
    return warnings
  }
  t.match(await warningsFor('r => ({ ZQ: r.mapq / 60 })'), [/ZQ .* two columns.* 'ZQ:f': value/])
  t.same(await warningsFor('r => ({ "ZQ:f": r.mapq / 60 })'), [])
})

t.test('--remove-tag removes a tag, also one that an earlier step added', async (t) => {
  const input = pair('a', { tags: ['DT:Z:LB', 'NM:i:0'] })
  const left = async (options) => (await runBothWays(t, input, options)).records.flatMap(tagsOf)
  t.same(await left({ removeTag: ['DT', 'XX'] }), ['NM:i:0', 'NM:i:0'])
  t.notMatch((await left({ removeTag: 'MC', mateTags: true })).join(), /MC/)
})

t.test('a name or a value that SAM cannot hold stops the run', async (t) => {
  const remedies = {
    'a letter and then a letter or a digit': [
      '{ Z: 1 }',
      '{ ZZZ: 1 }',
      '{ "1Z": 1 }',
      '{ Z_: null }',
    ],
    'other than CG': ['{ CG: null }', '{ CG: [16] }'],
    'printable ASCII text for ZS': ['{ ZS: "a\\tb" }', '{ ZS: "a\\n" }', '{ ZS: "é" }'],
    'fits in 32 bits for ZS': ['NaN', 'Infinity', '2 ** 32', '-(2 ** 31) - 1'].map(asTag),
    'array in which each item is .* for ZS': [
      '["a"]',
      '[1, NaN]',
      '[1, , 2]',
      '[[1]]',
      '[2 ** 32]',
    ].map(asTag),
    'with or without a type': ['{ "ZS:q": 1 }', '{ "ZS:B": [1] }'],
    'one printable ASCII character for ZS:A': ['{ "ZS:A": "ab" }'],
    'from 0 to 255 for ZS:B:C': ['{ "ZS:B:C": [256] }'],
    'or null for ZS': ['true', '{}', '1n'].map(asTag),
    'an object of tags': ['"ZS:i:1"', 'false', '[1]', 'new Map()', 'Promise.resolve({})'],
  }
  for (const [remedy, answers] of Object.entries(remedies)) {
    for (const answer of answers) {
      t.match(
        await failureOf(t, [record('a', 0, 1)], { addTags: `r => (${answer})` }),
        new RegExp(`read "a" \\(record 1\\): it returned .+\\nMake it return .*${remedy}`),
        answer,
      )
    }
  }
})

function asTag(value) {
  return `{ ZS: ${value} }`
}

t.test('an object without its parentheses is refused, since it would add nothing', async (t) => {
  for (const addTags of ['r => { ZS: r.setSize }', '({ setSize }) => {ZS: setSize, ZT: 1}']) {
    t.match(await failureOf(t, pair('a'), { addTags }), /parentheses.*r => \(\{ ZS/, addTags)
  }
})

const WITH_ALL_KINDS = [
  record('worse', 0x841, 900),
  ...pair('best'),
  ...pair('worse', { qual: quality(10) }),
  record('best', 0x141, 800),
  record('lone', 73, 5),
  record('lone', 133, 5, { cigar: '*' }),
  record('unmapped', 4, 0, { rname: '*', cigar: '*' }),
]

t.test("every record that is written is seen, with its template's verdict", async (t) => {
  const addTags = 'r => ({ ZS: [r.qname, r.flag, r.fivePrime, r.duplicate, r.setSize].join() })'
  const expected = [
    ...['worse,3137,900,true,2', 'best,99,100,false,2', 'best,147,303,false,2'],
    ...['worse,1123,100,true,2', 'worse,1171,303,true,2', 'best,321,800,false,2'],
    ...['lone,73,5,false,1', 'lone,133,,false,1', 'unmapped,4,,false,0'],
  ].map((text) => `ZS:Z:${text}`)
  t.same(await tagsAfter(t, WITH_ALL_KINDS, { addTags, mark: true }), expected)

  const seen = new Set()
  await runBothWays(t, WITH_ALL_KINDS, { addTags: ({ qname }) => void seen.add(qname) })
  t.same([...seen].sort(), ['best', 'lone', 'unmapped'])

  const spared = await tagsAfter(t, WITH_ALL_KINDS, { addTags, primaryOnly: true })
  t.same(spared, ['ZS:Z:worse,2113,900,true,2', ...expected.filter((tag) => !/worse/.test(tag))])
})

t.test('a record is the same in both ways of running, whatever its old flag', async (t) => {
  const records = [
    record('a', 1024, 50, { tags: ['XS:i:1'] }),
    record('b', 0, 50),
    ...WITH_ALL_KINDS,
  ]
  const addTags = (r) => ({ ZS: JSON.stringify([r, r.reference, r.highQuality]) })
  const [first] = await tagsAfter(t, records, { addTags, mark: true })
  t.match(JSON.parse(first.replace(/^.*?ZS:Z:/, '')), [
    { qname: 'a', flag: 0, tags: { XS: 1 }, end: 53, strand: '+', duplicate: false, setSize: 2 },
    'chr1',
    160,
  ])
})

t.test('each rule sees the tags of the options and rules before it', async (t) => {
  const addTags = ['r => ({ Z1: r.tags.DS + r.tags.MQ, DS: null })', 'r => ({ Z2: r.tags.Z1 + 1 })']
  const options = { addTags, tagDuplicates: true, mateTags: true, opticalDistance: 0 }
  t.same(
    await tagsAfter(t, [...pair('a'), ...pair('b')], options),
    Array(2).fill('MQ:i:60 MC:Z:4M DI:i:0 Z1:i:62 Z2:i:63'),
  )
})

t.test('changing the object that it was given changes no record', async (t) => {
  const addTags = (r) => void (r.tags.NM = 9)
  const records = [record('a', 0, 1, { tags: ['NM:i:1'] })]
  t.same(await tagsAfter(t, records, { addTags }), ['NM:i:1'])
  t.same(await tagsAfter(t, records, { addTags: [addTags, () => ({ ZS: 1 })] }), ['NM:i:1 ZS:i:1'])
})

t.test('a value that is undefined brings one warning', async (t) => {
  const records = [...pair('a'), ...pair('b', { at: 900 })]
  const { warnings } = await runBothWays(t, records, { addTags: 'r => ({ ZS: r.setsize })' })
  t.match(warnings, { length: 1, 0: 'it gave undefined for the tag ZS' })
})
