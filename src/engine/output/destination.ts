// Where the records go, and in which format.
import { END_MARKER } from '../../formats/bgzf/block.js'
import { compressToBlocks } from '../../formats/bgzf/compress.js'
import { IndexBuilder } from '../../formats/index/builder.js'
import { References } from '../../formats/references.js'
import type { Output } from '../../io/output.js'
import type { Header } from '../../model/header.js'
import type { FloatStyle } from '../../util/floats.js'
import type { Run } from '../run/run.js'
import type { Encoding } from '../second-pass/render.js'
import { formatOf, type OutputSettings } from './format.js'
import { writeParquet } from './parquet.js'
import { type Outgoing, writeRecords } from './write.js'

export interface Destination {
  /** How to spell floats in SAM text on its way here. */
  floats: FloatStyle
  /** Rejects, before any record has come, if records with this header cannot be written. */
  checkHeader?(header: Header): Promise<void>
  write(outgoing: Outgoing): Promise<void>
}

/** Fails at once where it can, so that no long run ends at a missing samtools. */
export async function openDestination(settings: OutputSettings, run: Run): Promise<Destination> {
  const { format, level } = formatOf(settings, (message) => run.warn(message))
  const { workers } = run
  const output = run.openOutput(settings.output)
  if (format === 'parquet') return exact((outgoing) => writeParquet(outgoing, output, run))
  if (format === 'cram') {
    const { CramEncoder } = await import('../../formats/cram/samtools.js')
    const sink = new CramEncoder(output, level, run.cramOptions(output.name, settings.reference))
    await sink.started()
    const write = async (outgoing: Outgoing): Promise<void> => {
      await writeRecords(outgoing, bamEncoding(0), { sink, workers })
      await sink.finish()
    }
    return { ...exact(write), checkHeader: (header) => sink.checkHeader(header) }
  }
  if (format === 'bam') {
    return exact((outgoing) => writeBam(outgoing, output, { ...settings, level }, run))
  }
  const encoding: Encoding = { format: 'sam', floats: 'short', isBgzf: format === 'sam.gz', level }
  return {
    floats: 'short',
    write: (outgoing) => writeRecords(outgoing, encoding, { sink: output, workers }),
  }
}

function exact(write: Destination['write']): Destination {
  return { floats: 'exact', write }
}

function bamEncoding(level: number | undefined): Encoding {
  return { format: 'bam', floats: 'exact', isBgzf: true, level }
}

async function writeBam(
  outgoing: Outgoing,
  output: Output,
  { level, writeIndex }: OutputSettings,
  run: Run,
): Promise<void> {
  const { workers } = run
  const builder = writeIndex
    ? new IndexBuilder(new References(outgoing.header), outgoing.name, run.budget.share(1 / 64))
    : undefined
  const indexOutput = builder && run.openOutput(`${output.name}.${builder.kind}`)
  await writeRecords(outgoing, bamEncoding(level), { sink: output, workers, index: builder })
  if (!builder || !indexOutput) return
  const isBgzf = builder.kind === 'csi'
  for (const chunk of builder.encode()) {
    await indexOutput.write(isBgzf ? compressToBlocks(chunk) : chunk)
  }
  if (isBgzf) await indexOutput.write(END_MARKER)
}
