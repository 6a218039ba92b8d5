// --sort. Records are sorted in the output's own format, after editing and before compression, so
// sorting changes nothing except their order.
import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { Header } from '../../model/header.js'
import { TextList } from '../../util/text-list.js'
import type { Run } from '../../run/run.js'
import { cameFromBam, type Encoding, type RenderJob, renderTask } from './render-task.js'
import { CoordinateSorter } from './coordinate-sorter.js'
import type { Outgoing } from './write-records.js'

/**
 * The sort gets only a quarter of the budget. Records that arrived as NDJSON still occupy half of
 * it, and the memory of earlier stages may not have been garbage-collected yet. At the default
 * budget, this is still enough to merge a whole genome's sorted runs in one pass.
 */
const BUDGET_SHARE = 1 / 4

/** The same records in coordinate order, under a header that says so. */
export function sortByCoordinate(outgoing: Outgoing, run: Run): Outgoing {
  return {
    name: outgoing.name,
    header: withCoordinateOrder(outgoing.header),
    // Input that the first pass found sorted is written directly, and so keeps its deflate matches.
    jobs: (encoding) =>
      run.inputOrder?.isSorted ? outgoing.jobs(encoding) : sortedJobs(outgoing, encoding, run),
    verify: () => outgoing.verify(),
  }
}

async function* sortedJobs(
  outgoing: Outgoing,
  encoding: Encoding,
  { budget, workers, progress }: Run,
): AsyncGenerator<RenderJob> {
  const { format, floats } = encoding
  const sorter = new CoordinateSorter(format, outgoing, budget.share(BUDGET_SHARE))
  let wasBam = false
  // Very long reads need buffers that are larger than the pool's. Later jobs reuse those, or many
  // would pile up before the garbage collector freed them.
  const emptied: Uint8Array[] = []
  async function* uncompressedJobs(): AsyncGenerator<RenderJob> {
    for await (const job of outgoing.jobs({ format, floats, isBgzf: false })) {
      wasBam = cameFromBam(job)
      const spare = emptied.pop()
      if (spare) returnBuffer(job.replayed ? job.bytes : spare)
      yield spare && job.replayed ? { ...job, bytes: spare.subarray(0, 0) } : job
    }
  }
  for await (const { bytes } of workers.inOrder(renderTask, uncompressedJobs())) {
    sorter.add(bytes)
    emptied.push(bytes)
  }
  emptied.splice(0).forEach(returnBuffer)

  progress.begin('writing the sorted records', sorter.count)
  const rows = sorter.read()
  const chunk = new ChunkWriter()
  for (let firstIndex = 0; firstIndex < sorter.count;) {
    let count = 0
    for (; !chunk.isFull && rows.next(); count++) chunk.append(rows.payload())
    progress.update(firstIndex, firstIndex)
    yield { bytes: chunk.take(), format, wasBam, count, encoding, name: outgoing.name, firstIndex }
    firstIndex += count
  }
  sorter.close()
}

/** As samtools sort does, this drops the grouping (GO) and sub-sorting (SS) fields of @HD. */
function withCoordinateOrder(header: Header): Header {
  const [old = '@HD\tVN:1.6'] = header.linesOf('@HD')
  const fields = old.split('\t').filter((field) => !/^(GO|SS):/.test(field))
  const place = fields.findIndex((field) => field.startsWith('SO:'))
  fields[place < 0 ? fields.length : place] = 'SO:coordinate'
  const lines = new TextList([fields.join('\t')])
  for (const line of header.lines) if (!/^@HD(\t|$)/.test(line)) lines.push(line)
  return new Header(lines)
}
