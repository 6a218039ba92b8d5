/** The counts of a run: what `--stats` writes and `dedup()` returns. */
export interface Stats {
  /** In the input. */
  records: number
  recordsWritten: number
  pairs: number
  loneReads: number
  unmated: number
  duplicatePairs: number
  duplicateLoneReads: number
  /** Every record of a duplicate, also secondary, supplementary and unmapped ones. */
  duplicateRecords: number
  /** The share of duplicates among the reads of pairs and the lone reads, from 0 to 1. */
  duplicateRate: number
  /** Present only where optical duplicates were looked for. */
  opticalDuplicatePairs?: number
  /** Left out by `--unpaired drop`. */
  droppedTemplates: number
  droppedRecords: number
  /** For each size, the number of sets of that many pairs. */
  setSizes: Record<number, number>
}
