// Parquet output: workers turn records into pages, and this thread writes those to the file.
import { countEscapes, encodePages, type PageBatch } from '../../formats/parquet/encode-pages.js'
import { asBuffer, returnBuffer } from '../../io/buffer-pool.js'
import type { Sink } from '../../io/output.js'
import { counted } from '../../util/numbers.js'
import type { Run } from '../../run/run.js'
import type { Job } from '../../run/workers.js'
import { cameFromBam, type RenderJob, renderTask } from './render-task.js'
import type { Outgoing } from './write-records.js'

export const parquetTask = { name: 'parquet', run: renderPages }

function renderPages(job: RenderJob): Job & PageBatch {
  const { bytes } = renderTask.run(job)
  return { bytes, ...encodePages(asBuffer(bytes), cameFromBam(job)) }
}

export async function writeParquet(outgoing: Outgoing, sink: Sink, run: Run): Promise<void> {
  const { ParquetFile } = await import('../../formats/parquet/parquet-file.js')
  const file = new ParquetFile(sink)
  const jobs = outgoing.jobs({ format: 'sam', floats: 'bits', isBgzf: false })
  let lostPnexts = 0
  let escapedBytes = 0
  for (const line of outgoing.header.lines) escapedBytes += countEscapes(line)
  for await (const batch of run.workers.inOrder(parquetTask, jobs)) {
    returnBuffer(batch.bytes)
    lostPnexts += batch.lostPnexts
    escapedBytes += batch.escapedBytes
    await file.add(batch)
  }
  outgoing.verify()
  await file.finish(outgoing.header)
  if (lostPnexts > 0) {
    run.warn(
      `pnext is written as 0 in ${counted(lostPnexts, 'row')} where PNEXT does not fit in 32 bits. SAM output keeps it.`,
    )
  }
  if (escapedBytes > 0) {
    run.warn(
      `the input has ${counted(escapedBytes, 'byte')} that Parquet's UTF-8 cannot hold. Each is written as the character U+EF00 plus the byte.`,
    )
  }
}
