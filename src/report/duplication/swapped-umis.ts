// Looks for the sign of duplex UMIs that were not read as such: the two strands of a fragment have
// the same ends, and show the halves of their UMI in opposite order.
import type { Candidate, SetHandler } from '../../model/candidate.js'
import type { SwappedUmis } from './report.js'

const TWO_HALVES = /^([^-+_]+)([-+_])([^-+_]+)$/
const [FORWARD, REVERSE] = [1, 2]

/** A set with more distinct UMIs than this is skipped, which bounds the memory. */
const MOST_UMIS = 10_000

/** Passes each set on unchanged. It must see the sets before they are split into molecules. */
export function countSwappedUmis(counts: SwappedUmis, next: SetHandler): SetHandler {
  /** For each UMI of the set, a bit for each strand on which a read 1 with that UMI lies. */
  const strands = new Map<string, number>()
  let size = 0
  let first: Candidate

  function enter({ umi, strand, isReversed }: Candidate): void {
    if (umi === undefined || strand || strands.size > MOST_UMIS || !TWO_HALVES.test(umi)) return
    strands.set(umi, (strands.get(umi) ?? 0) | (isReversed ? REVERSE : FORWARD))
  }

  return {
    add(member) {
      // Most sets have one template, and cannot hold a swap.
      if (++size === 1) first = member
      else enter(member)
      if (size === 2) enter(first)
      next.add(member)
    },
    addEnd: (...end) => next.addEnd(...end),
    close(molecule) {
      for (const [umi, bits] of strands.size > 1 && strands.size <= MOST_UMIS ? strands : []) {
        const swapped = umi.replace(TWO_HALVES, '$3$2$1')
        const others = swapped > umi ? strands.get(swapped) : undefined
        if (others === undefined) continue
        if (bits & others) counts.sameStrand++
        else counts.oppositeStrands++
      }
      if (strands.size > 0) strands.clear()
      size = 0
      next.close(molecule)
    },
  }
}
