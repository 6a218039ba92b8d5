/** The counts of a run: what `--stats` writes and `dedup()` returns. */
export interface Stats {
  /** False if the counts may be partial: after --head or --region, or if the stream lacked its header or end. */
  complete: boolean
  /** The number of input records, including dropped ones. */
  records: number
  recordsWritten: number
  pairs: number
  loneReads: number
  unmated: number
  duplicatePairs: number
  duplicateLoneReads: number
  /** The records of all duplicates, including secondary, supplementary and unmapped ones. */
  duplicateRecords: number
  /** The share of duplicates among the reads of pairs and the lone reads, from 0 to 1. */
  duplicateRate: number
  /** Present only where optical duplicates were looked for. */
  opticalDuplicatePairs?: number
  /**
   * Picard's estimate, summed over the libraries; `null` without duplicate pairs. It leaves out
   * optical duplicates, so it changes when they are looked for, as they are with `--metrics`.
   */
  estimatedLibrarySize: number | null
  /** The sets of two or more templates, and those among them that input order alone decided. */
  sets: number
  tiedSets: number
  /** Present only with `--tolerance`: the sets that a near set took in. */
  joinedSets?: number
  /** The templates for which a key plugin found nothing. */
  missingKey: number
  /** These three are present only with UMIs. `correctedUmis` and `missingUmi` count templates. */
  molecules?: number
  correctedUmis?: number
  missingUmi?: number
  /** These four are present only with a collapse: the sets that it called, and those it left out. */
  collapsedSets?: number
  droppedSets?: number
  /** The survivors' bases that became another base, and those that became N. */
  changedBases?: number
  maskedBases?: number
  /** Left out by `--unpaired drop` and `--filter`. */
  droppedTemplates: number
  droppedRecords: number
  /** By each filter's text as it was typed, the templates that it was the first to reject. */
  droppedBy: Record<string, number>
  /** For each size, the number of sets of that many pairs. */
  setSizes: Record<number, number>
  /** The same for lone reads. */
  loneSetSizes: Record<number, number>
}
