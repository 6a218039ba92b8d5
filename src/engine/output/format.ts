import { existsSync } from 'node:fs'
import { makesFile } from '../../io/output.js'
import { UsageError } from '../../util/errors.js'

export const FORMATS = ['sam', 'bam', 'cram', 'parquet'] as const

export type OutputFormat = (typeof FORMATS)[number] | 'sam.gz'

export interface OutputSettings {
  output?: string
  outputFormat?: (typeof FORMATS)[number]
  level?: number
  uncompressed: boolean
  writeIndex: boolean
  reference?: string
}

/** Settles the format and the level, and refuses options that the format has no use for. */
export function formatOf(
  settings: OutputSettings,
  warn: (message: string) => void,
): { format: OutputFormat; level: number | undefined } {
  const { output, outputFormat, uncompressed, writeIndex } = settings
  const extension = new RegExp(`\\.(${FORMATS.join('|')}|b?gz)$`, 'i')
    .exec(output ?? '')?.[1]
    .toLowerCase()
  const isZipped = extension?.endsWith('gz') && (outputFormat ?? 'sam') === 'sam'
  const format = isZipped
    ? 'sam.gz'
    : ((outputFormat ?? extension ?? (uncompressed ? 'bam' : 'sam')) as OutputFormat)
  const level = uncompressed ? 0 : settings.level

  if (uncompressed && settings.level) {
    throw new UsageError('-u and --level contradict each other', 'Give one of them.')
  }
  if (level !== undefined && (format === 'sam' || format === 'parquet')) {
    warn(`${format} output has no compression level, so it is ignored. For BAM, add -O bam.`)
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
    warn(`${staleIndex} will not match the new ${output}. Remove it, or index the file again.`)
  }
  return { format, level }
}
