import { compose, Readable } from 'node:stream'
import { annotate5p, dedup, dedupKey, pairGroup, pickBest, samParse } from 'sam-dedup'
import { template } from 'sam-dedup/testing'
import t from 'tap'
import { chainLines, dedupLines, QUIET } from '../support/library.js'
import { HEADER, pair, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const INPUT = [...HEADER, ...pair('a', { tags: ['RX:Z:AC'] }), record('b', 16, 7)]

/** What `look` returns for each template, when it is called as a score. */
async function seenBy(look, run) {
  const seen = []
  await run((t) => (seen.push(look(t)), 0))
  return seen
}

t.test('a score sees the keys and the UMI, alike in sam-dedup and in the chain', async (t) => {
  const look = (t) => [t.umi, t.dedupKey, t.endKeys, Object.keys(t)]
  const fields = ['qname', 'library', 'reads', 'umi']
  for (const run of [dedupLines, chainLines]) {
    t.strictSame(
      await seenBy(look, (score) => run(new Workspace(t), INPUT, { score, umi: 'RX' })),
      [
        ['AC', 'chr1:100:+__chr1:303:-', ['chr1:100:+', 'chr1:303:-'], fields],
        [null, 'chr1:10:-', ['chr1:10:-'], fields],
      ],
    )
  }
})

t.test('a built-in finds each tag among the others, in SAM and in BAM', async (t) => {
  const space = new Workspace(t)
  const tags = ['XA:A:q', 'ZB:B:s,-1,2', 'XS:Z:first', 'SX:i:-70000', 'XS:f:0.5', 'Xs:H:1A']
  const values = { XA: 'q', ZB: '-1,2', XS: 'first', SX: '-70000', 'XS#2': '0.5', Xs: '1A', XB: '' }
  const sam = space.write('in.sam', [...HEADER, record('a', 0, 7, { tags })])
  await dedup({ ...QUIET, input: sam, output: space.path('in.bam') })
  const key = Object.keys(values).map((name) => `tag,name=${name}`)
  for (const input of [sam, space.path('in.bam')]) {
    const run = (score) => dedup({ ...QUIET, input, output: space.path('out.sam'), key, score })
    const seen = await seenBy((template) => template.dedupKey, run)
    t.same(seen, [`chr1:7:+|${Object.values(values).join('|')}`])
  }
})

t.test('added fields show on their own line, and on no other', async (t) => {
  const input = new Workspace(t).write('in.sam', [...INPUT, record('c', 0, 1), record('d', 0, 2)])
  const lines = await compose(samParse({ input }), annotate5p(), pairGroup(), dedupKey()).toArray()
  const [a, , c, d] = lines.filter(({ type }) => type === 'template')
  Object.assign(a, { mine: 1, reads: 'hidden' }).alignments[1].gc = 0.5
  c.other = { deep: [1] }
  d.mine = 2
  const pick = (options) =>
    compose(Readable.from(lines), pickBest({ ...QUIET, ...options })).toArray()

  const look = ({ qname, reads, ...rest }) => [qname, rest, reads.map(({ gc }) => gc)]
  const library = 'Unknown Library'
  t.strictSame(await seenBy(look, (score) => pick({ score })), [
    ['a', { library, mine: 1 }, [undefined, 0.5]],
    ['b', { library }, [undefined]],
    ['c', { library, other: { deep: [1] } }, [undefined]],
    ['d', { library, mine: 2 }, [undefined]],
  ])

  const warnings = []
  const picked = await pick({ score: 'field,name=mine', onWarning: (text) => warnings.push(text) })
  const scores = picked.filter(({ type }) => type === 'template').map(({ score }) => score)
  t.strictSame(scores, [1, -Number.MAX_VALUE, -Number.MAX_VALUE, 2])
  t.match(warnings, { length: 1, 0: /the line of b has no field mine/ })
  await t.rejects(pick({ score: 'field,name=other' }), /read "c".*not a number/)
})

t.test('a loop over read.qual sees the qualities of each read', async (t) => {
  const qualities = ['I', '5', '#', 'A'].map((letter) => letter.repeat(40))
  const records = qualities.map((qual, i) => record(`r${i}`, 0, i + 1, { cigar: '40M', qual }))
  const look = ({ reads: [read] }) => [
    Array.from(read.qual, (_, i) => read.qual[i]).join(''),
    { ...read }.qual,
  ]
  t.strictSame(
    await seenBy(look, (score) => dedupLines(new Workspace(t), records, { score })),
    qualities.map((qual) => [qual, qual]),
  )
})

t.test('setup has finished before the first call, and is given the header', async (t) => {
  for (const run of [dedupLines, chainLines]) {
    const calls = []
    const plugin = (member, result) => ({
      async setup(_, { header }) {
        await new Promise(setImmediate)
        calls.push([member, ...header])
      },
      [member]: () => (calls.push(member), result),
    })
    await run(new Workspace(t), INPUT, { key: plugin('key', 'k'), score: plugin('score', 0) })
    for (const member of ['key', 'score']) {
      const own = calls.filter((call) => [call].flat()[0] === member)
      t.strictSame(own, [[member, ...HEADER], member, member])
    }
  }
})

t.test('sam-dedup/testing builds what a plugin is given', async (t) => {
  const tags = ['RG:Z:g', 'XS:Z:a b']
  const lines = ['@RG\tID:g\tLB:lib', ...pair('a', { tags }), record('a', 0x841, 5, { tags })]
  const built = template(...lines)
  const other = template('  b  16 chr1 7 60 2S2M * 0 0 ACGT IIII NM:i:1\n')
  t.same(
    [JSON.stringify(built)],
    await seenBy(JSON.stringify, (score) => dedupLines(new Workspace(t), lines, { score })),
  )
  t.match({ ...other.reads[0] }, { fivePrime: 8, strand: '-', totalQuality: 160, tags: { NM: 1 } })
  t.throws(() => template('a 0 chr1 x 60 1M * 0 0 A I'), /record 1: bad POS "x"/)
  t.throws(() => template(record('a', 4, 1)), /0 primary, mapped records/)
  t.throws(() => template(record('a', 0, 1), record('b', 0, 1)), /2 names/)
})
