// The built-in consensus on single sets: the manual's table, and then a naive model.
import { collapsed, set } from 'sam-dedup/testing'
import t from 'tap'
import consensus from '../../dist/plugins/consensus.js'
import { naiveConsensus, naiveMismatches } from '../support/consensus-model.js'
import { parseSam } from '../support/model.js'
import { seededRandom } from '../support/random.js'

const phred = (quality) => String.fromCharCode(33 + Number(quality))
const line = (name, cigar, seq, { flag = 0, pos = 100, qual, tags = [] } = {}) =>
  [
    name,
    flag,
    'chr1',
    pos,
    60,
    cigar,
    '*',
    0,
    0,
    seq,
    qual ?? 'F'.repeat(seq.length),
    ...tags,
  ].join('\t')

function readsOf(members, options, context) {
  const templates = set(...members)
  return collapsed(templates, consensus.collapse(templates, options, context))
}

/** In `A37 C20+C30 | A37`, a plus joins overlapping mates, and a bar parts the two strands. */
function callOf(text, options) {
  const strands = text.split(' | ')
  const members = strands.flatMap((votes, strand) =>
    votes.split(' ').map((vote, i) => ({
      lines: vote.split('+').map((mate, j) =>
        line(`r${strand}${i}`, '2M', mate[0].repeat(2), {
          flag: vote.includes('+') ? [99, 147][j] : 0,
          qual: mate[1] === '*' ? '*' : phred(mate.slice(1)).repeat(2),
        }),
      ),
      umiStrand: strands.length > 1 ? 'AB'[strand] : undefined,
    })),
  )
  const [{ seq, qual }] = readsOf(members, options)
  return `${seq[0]}${qual.charCodeAt(0) - 33}`
}

t.test('the calls of one column', async (t) => {
  for (const [votes, call] of Object.entries({
    'A37 A37 C37': 'A38',
    'A37 A37 A37 A37 G37': 'A45',
    'A37 C9': 'A34',
    'A20 A20': 'A41',
    'A30 C20': 'A10',
    'A38 A38 A38 A38 C38 C38 C38 C38': 'N2',
    'A37 A37 A37 | A37 A37 A37': 'A90',
    'A37 A37 A37 | C38': 'N2',
    'A37 A37 A37 | A9': 'N2',
    'A11 C23 A37 C11 A23 C37': 'N2',
    'A* A*': 'A41',
    N40: 'N2',
    'A20+A17': 'A34',
    'C3+A40': 'A34',
    'A30+C30': 'N2',
    'A5+A15 A20': 'A41',
  })) {
    t.equal(callOf(votes), call, votes)
  }
  t.equal(callOf('A37 C30', { minQuality: 31 }), 'A34')
})

t.test('the survivor has the commonest gaps, and every template votes', async (t) => {
  const plain = (name, seq) => line(name, '6M', seq)
  const deleted = (name, seq) => line(name, '2M1D3M', seq)
  t.match(readsOf([plain('a', 'ACGTAC'), deleted('b', 'ACTAG'), deleted('c', 'ACTAC')]), [
    { qname: 'b', cigar: '2M1D3M', seq: 'ACTAC', tags: { cD: 3, cM: 3 } },
  ])
  t.match(readsOf([deleted('a', 'ACTAC'), plain('b', 'ACGTAC')]), [
    { qname: 'b', tags: { cD: 2, cM: 1 } },
  ])
})

t.test('sets that are too small are left out', async (t) => {
  const of = (strands) =>
    Array.from(strands, (umiStrand) => ({ lines: line('a', '1M', 'A'), umiStrand }))
  t.equal(readsOf(of('AB'), { min: 3 }), null)
  t.equal(readsOf(of('AAB'), { perStrand: 2 }), null)
  t.match(readsOf(of('ABB'), { min: 3, perStrand: 1 }), [{ tags: { cD: 3, aD: 1, bD: 2 } }])
})

t.test('MD and NM go where the reference is unknown', async (t) => {
  const others = [line('b', '4M', 'ACGT'), line('c', '4M', 'ACGT')]
  const tagsOf = (seq, ...tags) => readsOf([line('a', '4M', seq, { tags }), ...others])[0].tags
  t.match(tagsOf('ACGA', 'NM:i:1', 'MD:Z:3T0'), { NM: 0, MD: '4' })
  t.equal(tagsOf('ACGT', 'NM:i:1').NM, 1, 'unchanged bases keep NM')
  t.same(Object.keys(tagsOf('ACGA', 'NM:i:1')), ['cD', 'cM', 'cE'])
  t.same(Object.keys(tagsOf('ACGA', 'NM:i:1', 'MD:Z:4T0')), ['cD', 'cM', 'cE'])
})

t.test('it says what it cannot do', async (t) => {
  const warnings = []
  const context = { warn: (message) => warnings.push(message) }
  readsOf([line('a', '1M', 'A')], { perStrand: 1 }, context)
  readsOf([line('a', '1=1X', 'AC'), line('b', '2=', 'AA'), line('c', '2=', 'AA')], {}, context)
  t.match(warnings, [/perStrand has no effect/, /the = and X of its CIGAR/])
  t.throws(() => readsOf([line('a', '2M', '=A')]), /= in place of bases/)
})

t.test('random sets agree with the naive model', async (t) => {
  const random = seededRandom(26)
  const reference = Array.from({ length: 80 }, () => random.pick('AACCGGTTN')).join('')
  const CIGARS = [
    '9M',
    '9M',
    '2S7M',
    '1H3S4M2S',
    '3M2I4M',
    '3M1I5M',
    '4M2D5M',
    '2M5N3M1D2M2S',
    '2I7M',
    '3=1X5=',
    '3M1I1D5M',
  ]

  function randomRead(name, flag) {
    const [pos, cigar] = [10 + random.pick([0, 0, 0, 2, 6]), random.pick(CIGARS)]
    const draw = (letter) => Array.from({ length: 9 }, letter).join('')
    const seq = draw((_, i) => (random() < 0.2 ? random.pick('ACGTNR') : reference[pos - 1 + i]))
    const qual =
      random() < 0.1 ? '*' : draw(() => phred(random.pick([0, 2, 11, 11, 25, 37, 37, 60])))
    if (random() < 0.03) return line(name, cigar, '*', { flag, pos, qual: '*' })
    const { MD, NM } = naiveMismatches({ pos, cigar, seq }, reference)
    const text = line(name, cigar, seq, { flag, pos, qual, tags: [`NM:i:${NM}`, `MD:Z:${MD}`] })
    return flag === 147 && random() < 0.1 ? text.replace('chr1', 'chr2') : text
  }

  const rounded = ({ seq, qual, tags }) => ({ seq, qual, ...tags, cE: tags.cE?.toFixed(5) })
  const [found, wanted] = [[], []]
  for (let round = 0; round < 300; round++) {
    const isDuplex = random() < 0.5
    const flags = random.pick([[0], [99, 147], [147, 99]])
    const members = Array.from({ length: 1 + random.below(6) }, (_, i) => ({
      lines: flags.map((flag) => randomRead(`r${i}`, flag)),
      umiStrand: isDuplex ? random.pick('AB') : undefined,
    }))
    const options = { min: random.pick([1, 1, 3]), minQuality: random.pick([0, 10, 10, 30]) }
    const templates = members.map(({ lines, umiStrand }) => ({
      reads: lines.map(parseSam),
      umiStrand,
    }))
    const naive = naiveConsensus(templates, options)
    found.push(readsOf(members, options)?.map((read) => [read.qname, rounded(read)]))
    wanted.push(
      naive?.reads.map(({ seq, qual, tags }, i) => {
        const old = naive.survivor.reads[i]
        const mismatches = seq === '*' ? {} : naiveMismatches({ ...old, seq }, reference)
        return [old.qname, rounded({ seq, qual, tags: { ...tags, ...mismatches } })]
      }),
    )
  }
  t.ok(wanted.filter(Boolean).length > 200)
  t.strictSame(found, wanted)
})
