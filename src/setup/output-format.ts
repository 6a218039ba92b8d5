import { existsSync } from 'node:fs'
import { UsageError } from '../errors.js'
import type { OutputFormat } from '../formats/destination.js'
import { makesFile } from '../io/output.js'
import type { Settings } from '../options.js'

/** Settles the format and the level, and refuses options that the format has no use for. */
export function formatOf(settings: Settings): { format: OutputFormat; level: number | undefined } {
  const { output, outputFormat, uncompressed, writeIndex } = settings
  const extension = /\.(sam|bam|cram|parquet|b?gz)$/i.exec(output ?? '')?.[1].toLowerCase()
  const isZipped = extension?.endsWith('gz') && (outputFormat ?? 'sam') === 'sam'
  const format = isZipped
    ? 'sam.gz'
    : ((outputFormat ?? extension ?? (uncompressed ? 'bam' : 'sam')) as OutputFormat)
  const level = uncompressed ? 0 : settings.level

  if (uncompressed && settings.level) {
    throw new UsageError('-u and --level contradict each other', 'Give one of them.')
  }
  if (level !== undefined && (format === 'sam' || format === 'parquet')) {
    settings.onWarning(
      `${format} output has no compression level, so it is ignored. For BAM, add -O bam.`,
    )
  }
  if (writeIndex && (format !== 'bam' || !makesFile(output))) {
    throw new UsageError(
      '--write-index needs a BAM file to index',
      'Add -o FILE.bam. Other outputs take samtools index.',
    )
  }
  const staleIndex = writeIndex
    ? undefined
    : ['bai', 'csi', 'crai'].map((kind) => `${output}.${kind}`).find(existsSync)
  if (output && staleIndex) {
    settings.onWarning(
      `${staleIndex} will not match the new ${output}. Remove it, or index the file again.`,
    )
  }
  return { format, level }
}
