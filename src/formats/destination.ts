// Where the records go, and in which format.
import type { Output } from '../io/output.js'
import type { Budget } from '../spill/budget.js'
import { END_MARKER } from './bgzf/block.js'
import { compressToBlocks } from './bgzf/compress.js'
import type { CramOptions } from './cram/samtools.js'
import { IndexBuilder } from './index/builder.js'
import type { Encoding } from './records/render.js'
import { type Outgoing, samTextOf, writeRecords } from './records/write.js'
import { References } from './references.js'
import type { FloatStyle } from './sam/floats.js'
import type { Workers } from './workers/pool.js'

export type OutputFormat = 'sam' | 'sam.gz' | 'bam' | 'cram' | 'parquet'

export interface Destination {
  /** How to spell floats in SAM text on its way here. */
  floats: FloatStyle
  write(outgoing: Outgoing): Promise<void>
}

export interface DestinationOptions {
  format: OutputFormat
  level: number | undefined
  output: Output
  workers: Workers
  cram: CramOptions
  /** Parquet takes half of it. */
  memory: number
  /** Given, a BAM file gets an index. */
  index?: { open(kind: string): Output; budget: Budget }
}

/** Fails at once where it can, so that no long run ends at a missing samtools. */
export async function openDestination(options: DestinationOptions): Promise<Destination> {
  const { format, level, output, workers } = options
  if (format === 'parquet') {
    const { writeParquet } = await import('./parquet/write.js')
    return exact((outgoing) =>
      writeParquet(outgoing.header, () => samTextOf(outgoing, workers), output, options.memory),
    )
  }
  if (format === 'cram') {
    const { CramEncoder } = await import('./cram/samtools.js')
    const sink = new CramEncoder(output, level, options.cram)
    await sink.started()
    return exact(async (outgoing) => {
      await writeRecords(outgoing, bamEncoding(0), { sink, workers })
      await sink.finish()
    })
  }
  if (format === 'bam') return exact((outgoing) => writeBam(outgoing, options))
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
  { level, output, workers, index }: DestinationOptions,
): Promise<void> {
  const builder =
    index && new IndexBuilder(new References(outgoing.header), outgoing.name, index.budget)
  const indexOutput = builder && index.open(builder.kind)
  await writeRecords(outgoing, bamEncoding(level), { sink: output, workers, index: builder })
  if (!builder || !indexOutput) return
  const isBgzf = builder.kind === 'csi'
  for (const chunk of builder.encode()) {
    await indexOutput.write(isBgzf ? compressToBlocks(chunk) : chunk)
  }
  if (isBgzf) await indexOutput.write(END_MARKER)
}
