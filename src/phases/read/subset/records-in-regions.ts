// `samtools view -P` does nearly this. But one unmapped mate makes it read all the unplaced records
// at the end of the file, which takes minutes on a genome, and it misses mates named /1 and /2.
import type { Codec } from '../../../formats/records/codec.js'
import { ScannedChunk } from '../../../formats/records/scanned-chunk.js'
import { returnBuffer } from '../../../io/buffer-pool.js'
import { type Alignment, endOf } from '../../../model/alignment.js'
import { Flag } from '../../../model/flags.js'
import type { Run } from '../../../run/run.js'
import type { IndexedFile } from './indexed-file.js'
import { type Region, type Regions, UNPLACED } from './regions.js'
import { Repeats } from './repeats.js'
import { selectRecords } from './select-records.js'

/**
 * The records that overlap the regions and their mates, in the order of the file, up to `limit`.
 * One pass over the regions finds where the mates lie, and a second reads those places too.
 */
export async function* recordsInRegions(
  file: IndexedFile,
  regions: Regions,
  codec: Codec,
  limit: number,
  run: Run,
): AsyncGenerator<Buffer> {
  /** The mates that start outside the regions, by `keyOf`. */
  const mates = new Map<string, Region>()
  let count = 0
  for await (const { bytes, scan } of file.chunksIn(regions.list)) {
    for (const record of new ScannedChunk(bytes, scan, count, codec).all()) {
      if (count++ >= limit || !(record.flag & Flag.Paired)) continue
      const { rnext, pnext } = record
      const reference = rnext === '=' ? record.rname : rnext
      if (regions.overlap(reference, pnext, pnext)) continue
      const position = Math.max(pnext, 1)
      mates.set(keyOf(record, reference, pnext), { reference, start: position, end: position })
    }
    returnBuffer(bytes)
    if (count >= limit) break
  }
  if (count === 0) run.warn(`no record of ${file.name} overlaps the region.`)

  const repeats = new Repeats()
  function isSelected(record: Alignment): boolean {
    const { rname, pos } = record
    const last = Math.max(endOf(record) ?? pos, pos)
    const isWanted = regions.overlap(rname, pos, last) || mates.has(keyOf(record, rname, pos))
    return isWanted && (rname === UNPLACED || !repeats.isRepeat(codec.header.placeOf(rname), pos))
  }
  const chunks = file.chunksIn([...regions.list, ...mates.values()])
  yield* selectRecords(chunks, codec, limit, isSelected)
}

function keyOf({ templateName }: Alignment, reference: string, position: number): string {
  return reference === UNPLACED ? templateName : `${templateName}\t${reference}\t${position}`
}
