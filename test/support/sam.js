// Builders of small SAM inputs.
import { isHeaderLine, parseSam } from './model.js'

export const HEADER = ['@SQ\tSN:chr1\tLN:100000', '@SQ\tSN:chr2\tLN:100000']

export function record(
  qname,
  flag,
  pos,
  {
    rname = 'chr1',
    mapq = 60,
    cigar = '4M',
    qual = 'IIII',
    rnext = '*',
    pnext = 0,
    tags = [],
  } = {},
) {
  const seq = qual === '*' ? '*' : 'A'.repeat(qual.length)
  return [qname, flag, rname, pos, mapq, cigar, rnext, pnext, 0, seq, qual, ...tags].join('\t')
}

export function pair(qname, options = {}) {
  const { at = 100, flags = [99, 147] } = options
  return [record(qname, flags[0], at, options), record(qname, flags[1], at + 200, options)]
}

/** A read that says where its mate lies, although the input lacks that mate. */
export const unmated = (qname, flag, pos, options) =>
  record(qname, flag, pos, { rnext: '=', pnext: 9000, ...options })

export const recordsOf = (lines) => lines.filter((line) => !isHeaderLine(line))

/** The names of the records that pass the test, each once, sorted. */
export function namesOf(lines, test = () => true) {
  return [
    ...new Set(
      recordsOf(lines)
        .map(parseSam)
        .filter(test)
        .map(({ qname }) => qname),
    ),
  ].sort()
}

export const isFlagged = ({ flag }) => (flag & 0x400) !== 0

/** One record with every type of tag, spelled as samtools spells them. */
export const EVERY_TAG = record('tags', 0, 5, {
  qual: '"\\!~',
  tags: [
    ...[
      'XA:A:q',
      'XB:i:-2147483648',
      'XC:i:4294967295',
      'XD:f:1.5',
      'XE:f:3',
      'XF:f:-1e-10',
      'XG:Z:a "b" \\c',
    ],
    ...[
      'XH:H:1AE3',
      'XI:Z:',
      'XJ:Z:7',
      'Ya:B:c,-128,127',
      'Yb:B:C,255',
      'Yc:B:s,-32768',
      'Yd:B:S,65535',
    ],
    ...['Ye:B:i,-1,2', 'Yf:B:I,4294967295', 'Yg:B:f,0.25,2', 'Yh:B:C'],
  ],
})

/** BAM has to keep this one's CIGAR in a CG tag. */
export const LONG_CIGAR = record('long', 0, 7, {
  cigar: '1M1I'.repeat(35_000),
  qual: 'F'.repeat(70_000),
  tags: ['NM:i:1'],
})
