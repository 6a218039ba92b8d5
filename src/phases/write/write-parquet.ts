// Parquet output: workers turn records into pages, and this thread writes those to the file.
import { countEscapes, encodePages, type PageBatch } from '../../formats/parquet/encode-pages.js'
import { asBuffer, returnBuffer } from '../../io/buffer-pool.js'
import type { Sink } from '../../io/output.js'
import type { Job } from '../../run/queue.js'
import type { Run } from '../../run/run.js'
import type { ThreadSteps } from '../../run/workers.js'
import { counted } from '../../util/numbers.js'
import { type Outgoing, type RenderJob, renderJobs, renderTask } from './render-task.js'

export const parquetTask = { name: 'parquet', run: renderPages }

function renderPages(job: RenderJob, thread: ThreadSteps): Job & PageBatch & { rest?: RenderJob } {
  const { bytes, rest } = renderTask.run(job, thread)
  return { bytes, rest, ...encodePages(asBuffer(bytes), job.format === 'bam') }
}

export async function writeParquet(outgoing: Outgoing, sink: Sink, run: Run): Promise<void> {
  const { ParquetFile } = await import('../../formats/parquet/parquet-file.js')
  const file = new ParquetFile(sink)
  const jobs = renderJobs(outgoing, { format: 'sam', floats: 'bits', isBgzf: false })
  let lostPnexts = 0
  let escapedBytes = 0
  for (const line of outgoing.header.lines) escapedBytes += countEscapes(line)
  for await (const batch of run.workers.inOrder(parquetTask, jobs)) {
    returnBuffer(batch.bytes)
    lostPnexts += batch.lostPnexts
    escapedBytes += batch.escapedBytes
    await file.add(batch)
  }
  await file.finish(outgoing.header)
  const { columns } = file.schema
  for (const id of columns.keys()) {
    const asFloats = id.replace(/:[cCsSiI]$/, ':f')
    if (asFloats === id || !columns.has(asFloats)) continue
    run.warn(
      `the tag ${id.slice(0, 2)} has both whole numbers and fractions, so it is split between two columns. If a rule of yours writes it, name its type there, as in { '${asFloats}': value }.`,
    )
  }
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
