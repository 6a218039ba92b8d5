// CRAM output: samtools makes the file, and its index, from uncompressed BAM.
import { CramEncoder } from '../../formats/cram/cram-codec.js'
import { readRanges } from '../../io/read-ranges.js'
import type { Run } from '../../run/run.js'
import { AS_BAM, type Destination, type Target } from './destination.js'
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
  const encoding = { ...AS_BAM, isBgzf: true, level: 0, isForCram: true, isIndexed: !!index }
  return {
    ...AS_BAM,
    checkHeader: (header) => sink.checkHeader(header),
    async write(outgoing) {
      await writeRecords(outgoing, encoding, sink, run)
      await sink.finish()
      if (!index) return
      const written = readRanges(index.file, indexName!, [{ start: 0, end: Infinity }])
      for await (const bytes of written.chunks()) await index.output.write(bytes)
    },
  }
}
