import type { Plugin } from 'sam-dedup'

/** A lone read's unclipped 3′ position, for reads that span their whole molecule. */
export default {
  name: 'both-ends',
  key({ reads }) {
    if (reads.length > 1) return 'pair'
    const [{ cigar, strand, pos, end }] = reads
    const operations = cigar.match(/\d+\D/g) ?? []
    return `${strand === '+' ? end + clipped(operations.reverse()) : pos - clipped(operations)}`
  },
} satisfies Plugin

/** The length of the clips that these operations start with. */
function clipped(operations: string[]): number {
  const count = operations.findIndex((operation) => !/[SH]/.test(operation))
  return operations.slice(0, count).reduce((sum, operation) => sum + parseInt(operation), 0)
}
