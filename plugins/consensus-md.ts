// Step 7 of rule 18: MD and NM for a read whose bases changed (SAMtags, 1.1).
import type { Read } from 'sam-dedup'
import type { AlignedBlock } from './consensus-columns.js'

/** In a spelled-out MD, a reference base that equals the read's old base. */
const MATCH = '='

/**
 * The MD and NM of `read` once its bases are `seq`, as samtools calmd would write them. Both are
 * removed if the old MD is absent or does not fit the CIGAR, since the reference is then unknown.
 */
export function mismatchTags(
  read: Read,
  blocks: AlignedBlock[],
  seq: string,
): { MD: string | null; NM: number | null } {
  const reference = spellOut(read.tags.MD, blocks)
  if (reference === undefined) return { MD: null, NM: null }
  const old = read.seq.toUpperCase()
  let [md, edits, matches, at] = ['', 0, 0, 0]
  for (const { kind, length, offset } of blocks) {
    if (kind === 'I' || kind === 'D') edits += length
    if (kind === 'D') {
      md += `${matches}^${reference.slice(at, (at += length))}`
      matches = 0
    }
    if (kind !== 'M') continue
    for (let i = offset; i < offset + length; i++, at++) {
      const base = reference[at] === MATCH ? old[i] : reference[at]
      if (base === seq[i] && base !== 'N') matches++
      else {
        md += `${matches}${base}`
        matches = 0
        edits++
      }
    }
  }
  return { MD: `${md}${matches}`, NM: read.tags.NM === undefined ? null : edits }
}

/** One letter for each aligned or deleted reference base, or nothing if MD does not fit. */
function spellOut(md: unknown, blocks: AlignedBlock[]): string | undefined {
  if (typeof md !== 'string') return undefined
  let covered = 0
  for (const { kind, length } of blocks) if (kind === 'M' || kind === 'D') covered += length
  let letters = ''
  for (const [, matches, bases] of md.matchAll(/(\d+)|([A-Za-z]+)/g)) {
    if (bases) letters += bases.toUpperCase()
    else if (Number(matches) > covered) return undefined
    else letters += MATCH.repeat(Number(matches))
  }
  return letters.length === covered ? letters : undefined
}
