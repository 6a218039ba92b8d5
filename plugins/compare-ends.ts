/** The 5′ end of a read. `reference` is its `rname`, or the name that `rname` is an alias of. */
export interface ComparableEnd {
  readonly rname?: string
  readonly reference?: string
  readonly fivePrime: number
  readonly strand: '+' | '-'
}

/**
 * The order of the two ends in a key (rule 3): by reference name, position and strand. It is
 * negative if `a` comes first. Pass `sharesReference` to skip comparing names that are known to be
 * equal.
 */
export function compareEnds(a: ComparableEnd, b: ComparableEnd, sharesReference = false): number {
  if (!sharesReference) {
    const [one, other] = [a.reference ?? a.rname!, b.reference ?? b.rname!]
    if (one !== other) return one < other ? -1 : 1
  }
  return a.fivePrime - b.fivePrime || Number(a.strand === '-') - Number(b.strand === '-')
}
