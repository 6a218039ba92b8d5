import { HEADER, record } from './sam.js'

const GROUPS = ['@RG\tID:a\tLB:one', '@RG\tID:b\tLB:two']

/** The flags of a template's records: pairs, single reads, lone mates, and an unmated read. */
const KINDS = [
  [99, 147],
  [99, 147],
  [83, 163],
  [65, 129],
  [0],
  [0],
  [16],
  [16, 2048],
  [73, 133],
  [153, 101],
  [65],
]

/** Shuffled templates whose ends lie within a few bases of 1 and of 30, so that most sets are near others. */
export function raggedReads({ below, pick, shuffled }, templates) {
  const records = Array.from({ length: templates }, (_, i) => {
    const tags = [
      `RG:Z:${pick('aaaaab')}`,
      `CB:Z:${pick('xxxy')}`,
      `RX:Z:${pick(['AAC-GG', 'AAC-GG', 'GG-AAC', 'AC-GG', 'TAC-GG', 'TT-TT', '-'])}`,
    ]
    return pick(KINDS).map((flag) => {
      const isLeft = !(flag & 0x1) || !(flag & 0x10)
      const cigar =
        flag & 0x1
          ? pick(['4M', '4M', '2S2M'])
          : pick(['2M29D2M', '2S1M30D1M', '2M27D1M1S2H', '4M'])
      return record(
        `M:1:FC:1:1101:${pick([10, 60, 900])}:10#${i}`,
        flag,
        (isLeft ? 1 : 30) + pick([0, 0, below(7)]),
        {
          rname: below(12) === 0 ? 'chr2' : 'chr1',
          cigar: flag & 0x4 ? '*' : cigar,
          qual: pick(['IIII', 'III5', 'II55']),
          ...(flag & 0x1 && { rnext: '=', pnext: 1 }),
          tags,
        },
      )
    })
  })
  return [...HEADER, ...GROUPS, ...shuffled(records.flat())]
}
