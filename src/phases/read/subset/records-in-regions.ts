// `samtools view -P` does nearly this. But one unmapped mate makes it read all the unplaced records
// at the end of the file, which takes minutes on a genome, and it misses mates named /1 and /2.
import { returnBuffer } from '../../../io/buffer-pool.js'
import { type Alignment, endOf } from '../../../model/alignment.js'
import { Flag } from '../../../model/flags.js'
import type { Run } from '../../../run/run.js'
import { FarMates } from './far-mates.js'
import type { IndexedFile } from './indexed-file.js'
import type { Regions } from './regions.js'
import { selectRecords } from './select-records.js'

const MATES_BUDGET_SHARE = 1 / 32

/**
 * Records that overlap the regions, plus the mates of those records, in the order of the file and up
 * to `limit`. One pass over the regions finds where the mates lie, and a second reads those places
 * too.
 */
export async function* recordsInRegions(
  file: IndexedFile,
  regions: Regions,
  limit: number,
  run: Run,
): AsyncGenerator<Buffer> {
  function overlaps(record: Alignment): boolean {
    const { rname, pos } = record
    return regions.overlap(rname, pos, Math.max(endOf(record) ?? pos, pos))
  }

  const mates = new FarMates(file.header, run.budget.share(MATES_BUDGET_SHARE))
  let count = 0
  for await (const { records } of file.chunksAround(regions.list)) {
    for (const record of records.all()) {
      if (!overlaps(record) || count++ >= limit || !(record.flag & Flag.Paired)) continue
      const { rnext, pnext } = record
      const reference = rnext === '=' ? record.rname : rnext
      if (!regions.overlap(reference, pnext, pnext)) {
        mates.add(reference, pnext, record.templateName)
      }
    }
    returnBuffer(records.bytes)
    if (count >= limit) break
  }
  if (count === 0 && limit > 0) run.warn(`no record of ${file.name} overlaps the region.`)

  const chunks = file.chunksAround([...regions.list, ...mates.regions()])
  const isMate = mates.matcher()
  const isSelected = (record: Alignment): boolean =>
    overlaps(record) || isMate(record.rname, record.pos, record.templateName)
  yield* selectRecords(chunks, limit, isSelected)
  mates.close()
}
