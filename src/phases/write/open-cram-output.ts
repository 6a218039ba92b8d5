// CRAM output: samtools makes the file, and its index, from uncompressed BAM.
import { CramEncoder } from '../../formats/cram/cram-codec.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import type { Sink } from '../../io/output.js'
import type { Run } from '../../run/run.js'
import { readAt, type TempFile } from '../../spill/temp-file.js'
import type { Destination, Target } from './destination.js'
import type { Encoding } from './render-task.js'
import { writeRecords } from './write-records.js'

export async function openCramOutput(target: Target, run: Run): Promise<Destination> {
  const { name, level, reference } = target
  const indexName = target.indexFile ?? (target.writeIndex ? `${name}.crai` : undefined)
  // samtools writes the index to a temp file, so that a failed run leaves none behind.
  const index =
    indexName === undefined
      ? undefined
      : { output: run.openOutput(indexName), file: run.budget.openFile() }
  const options = run.cramOptions(name, reference)
  const sink = new CramEncoder(target.sink, { level, indexFd: index?.file.fd }, options)
  await sink.started()
  const encoding: Encoding = {
    format: 'bam',
    floats: 'exact',
    isBgzf: true,
    level: 0,
    isForCram: true,
  }
  return {
    format: 'bam',
    floats: 'exact',
    checkHeader: (header) => sink.checkHeader(header),
    async write(outgoing) {
      const isIndexed = index !== undefined
      await writeRecords(outgoing, { ...encoding, isIndexed }, { sink, workers: run.workers })
      await sink.finish()
      if (index) await copy(index.file, index.output)
    },
  }
}

async function copy({ fd }: TempFile, to: Sink): Promise<void> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES)
  for (let at = 0, length; (length = readAt(fd, buffer, at)) > 0; at += length) {
    await to.write(buffer.subarray(0, length))
  }
}
