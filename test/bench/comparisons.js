// What is held against what. `ours` and `beside` name runs. Of several runs beside ours, the fastest counts.
//   speed       the result is their wall time over ours, and the goal is at least this
//   time        the result is our wall time over theirs, and the goal is at most this
//   size        the most that our BAM may take, over what samtools makes of the same records
//   mainThread  the largest share of our processor time that the main thread may take
// `null` stands for no goal.

const MARK = '`--mark`'
const MARKDUP = '`samtools markdup`'

export const HEADLINE = [
  {
    ours: 'the aligner line',
    beside: ['samblaster and `samtools sort`', '`samtools fixmate`, `sort` and `markdup`'],
    speed: 1.5,
    size: 1.07,
  },
  {
    ours: '`MarkDuplicates CREATE_INDEX=true`',
    beside: '`samtools markdup -d 100 -f --write-index`',
    speed: 2.5,
    size: 1.03,
  },
  { ours: MARK, beside: MARKDUP, speed: 3, size: 1.03, mainThread: 0.11 },
  { ours: 'removing', beside: '`samtools markdup -r`', speed: 2.5, size: 1.07 },
]

export const PEERS = [
  { ours: '`--tag-duplicates`', beside: '`samtools markdup -d 100 -t`', speed: 2, size: 1.03 },
  { ours: 'SAM to SAM, in a pipe', beside: 'samblaster', speed: null },
  { ours: '`MarkDuplicates CREATE_INDEX=true`', beside: 'Picard', speed: null },
  { ours: 'the chain of six commands', beside: 'Picard', speed: 1.3 },
  { ours: MARK, beside: 'sambamba', speed: null },
  { ours: MARK, beside: 'biobambam2', speed: null },
]

/** These need the shared data. */
export const REAL_READS = [
  { ours: '`--mark`, real reads', beside: `${MARKDUP}, real reads`, speed: null, size: null },
  {
    ours: 'removing, real reads',
    beside: '`samtools markdup -r`, real reads',
    speed: null,
    size: null,
  },
]

export const OPTIONS = [
  { ours: '`--metrics`', beside: MARK, time: 1.15 },
  { ours: '`--report`', beside: '`--metrics`', time: 1.25 },
  { ours: '`--tolerance 3`', beside: MARK, time: 1.5 },
  { ours: '`--compare` with a score of `tags.NM`', beside: MARK, time: 2 },
  { ours: '`--filter` on MAPQ', beside: MARK, time: 1.2 },
  { ours: '`--filter` on a million regions', beside: MARK, time: 1.3 },
  { ours: '`--score`, an arrow function of `tags.NM`', beside: MARK, time: 1.15 },
  { ours: '`--score`, a file that loops over `qual`', beside: MARK, time: 1.2 },
  { ours: '`--pick top,n=2`', beside: MARK, time: 2.5 },
  { ours: '`--add-tags`, one number on every record', beside: MARK, time: 3 },
  { ours: 'Parquet output', beside: MARK, time: 3 },
  { ours: '`--umi RX`', beside: '`--mark`, input with UMIs', time: 1.4 },
  { ours: '`--collapse consensus`', beside: '`--umi` on the same panel', time: 2.2 },
  { ours: '`--umi RX`, all UMIs at one position', beside: '`--key umi` on those', time: 20 },
]

export const SCALE = [
  { ours: MARK, beside: '`--mark`, one thread', speed: 1.65 },
  { ours: '`--mark`, ten times the records', beside: MARK, time: 12 },
  { ours: '`--sort`, ten times the records', beside: '`--sort` of name-grouped BAM', time: 12 },
]
