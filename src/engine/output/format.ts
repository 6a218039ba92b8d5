import { isatty } from 'node:tty'
import { FORMATS } from '../../formats/names.js'
import { makesFile, type OutputLocation, standardStream } from '../../io/output.js'
import { UsageError } from '../../util/errors.js'

export type OutputFormat = (typeof FORMATS)[number] | 'sam.gz'

export interface OutputSettings {
  output?: OutputLocation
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
  const name = typeof output === 'string' ? output : ''
  const extension = new RegExp(`\\.(${FORMATS.join('|')}|b?gz)$`, 'i').exec(name)?.[1].toLowerCase()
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
  if (format !== 'sam' && isTerminal(output)) {
    throw new UsageError(
      `${format} output is binary, and would garble the terminal`,
      'Name a file with -o, or pipe it to another command.',
    )
  }
  if (/\.(ndjson|jsonl)(\.gz)?$/i.test(name)) {
    warn(`${name} will hold ${format}, not NDJSON. For that, use --tap or leave out sam-write.`)
  }
  return { format, level }
}

function isTerminal(output: OutputLocation): boolean {
  if (typeof output === 'object') return 'isTTY' in output && output.isTTY === true
  const fd = standardStream(output)
  return fd === undefined ? /^\/dev\/(tty\w*|pts\/\d+)$/.test(output!) : isatty(fd)
}
