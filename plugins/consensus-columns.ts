// Steps 2 and 3 of rule 18: a template's gaps, and the columns in which the bases of a read lie.
import type { Read } from 'sam-dedup'

/** One operation of a CIGAR, or several adjacent ones of one kind. `M` includes `=` and `X`. */
export interface AlignedBlock {
  kind: 'M' | 'I' | 'S' | 'D' | 'N'
  /**
   * Its first reference position. For an insertion it is the position that follows, and for a soft
   * clip the one at which its first base would lie.
   */
  start: number
  length: number
  /** The index in SEQ of its first base. */
  offset: number
}

export interface PlacedRead extends Pick<Read, 'seq' | 'qual'> {
  reference: string
  /** In the order of `start`. */
  blocks: AlignedBlock[]
}

type Placeable = Pick<Read, 'rname' | 'reference' | 'pos' | 'cigar' | 'seq' | 'qual'>

export function placeRead(read: Placeable): PlacedRead {
  const { reference = read.rname, pos, cigar, seq, qual } = read
  return { reference, blocks: blocksOf(cigar, pos), seq, qual }
}

function blocksOf(cigar: string, pos: number): AlignedBlock[] {
  const blocks: AlignedBlock[] = []
  let last: AlignedBlock | undefined
  for (let i = 0, length = 0, offset = 0; i < cigar.length; i++) {
    const digit = cigar.charCodeAt(i) - 0x30
    if (digit >= 0 && digit <= 9) {
      length = 10 * length + digit
      continue
    }
    const letter = cigar[i]
    if (length > 0 && letter !== 'H' && letter !== 'P') {
      const kind = letter === '=' || letter === 'X' ? 'M' : (letter as AlignedBlock['kind'])
      const start = kind === 'S' && !last ? pos - length : pos
      if (last?.kind === kind) last.length += length
      else blocks.push((last = { kind, start, length, offset }))
      if (kind !== 'I' && kind !== 'S') pos += length
      if (hasBases(last)) offset += length
    }
    length = 0
  }
  return blocks
}

export function hasBases({ kind }: AlignedBlock): boolean {
  return kind !== 'D' && kind !== 'N'
}

/** A template's I, D and N, sorted. A gap that both mates show is listed once. */
export function gapsOf(reads: PlacedRead[]): string[] {
  const gaps = []
  for (const { reference, blocks } of reads) {
    for (const { kind, start, length } of blocks) {
      if (kind !== 'M' && kind !== 'S') gaps.push(`${reference} ${start} ${length}${kind}`)
    }
  }
  return gaps.length > 1 ? [...new Set(gaps)].sort() : gaps
}

/**
 * Visits each stretch of columns that `read` shares with `target`. It starts at the index `from` in
 * the SEQ of `read`, and at `to` in that of `target`.
 */
export function forEachSharedStretch(
  read: PlacedRead,
  target: PlacedRead,
  visit: (read: PlacedRead, from: number, to: number, length: number) => void,
): void {
  if (read.reference !== target.reference || read.seq === '*') return
  const others = target.blocks
  let first = 0
  for (const block of read.blocks) {
    if (!hasBases(block)) continue
    const end = block.start + block.length
    while (first < others.length && others[first].start + others[first].length <= block.start) {
      first++
    }
    for (let i = first; i < others.length && others[i].start < end; i++) {
      const other = others[i]
      if (other.kind !== block.kind || (block.kind === 'I' && other.start !== block.start)) continue
      const start = Math.max(block.start, other.start)
      const length = Math.min(end, other.start + other.length) - start
      if (length <= 0) continue
      visit(read, block.offset + start - block.start, other.offset + start - other.start, length)
    }
  }
}
