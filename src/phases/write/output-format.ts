import { extname } from 'node:path'
import { isatty } from 'node:tty'
import { FORMATS } from '../../formats/formats.js'
import { makesFile, type OutputLocation, standardStream } from '../../io/output.js'
import { UsageError } from '../../util/errors.js'

export type OutputFormat = (typeof FORMATS)[number] | 'sam.gz'

/** The formats that can be indexed, and the extensions of their indexes. */
export const INDEX_EXTENSIONS: Partial<Record<OutputFormat, string[]>> = {
  bam: ['.bai', '.csi'],
  cram: ['.crai'],
}

/** Formats that we do not write: the ending of a file's name, the format's name, and advice. */
const OTHER_FORMATS: [ending: RegExp, what: string, remedy: string][] = [
  [/\.(ndjson|jsonl?)$/i, 'NDJSON', 'For that, use --tap or leave out sam-write.'],
  [/\.bed(pe)?$/i, 'BED', 'For that, pipe BAM to bedtools bamtobed.'],
  [/\.f(ast)?q$/i, 'FASTQ', 'For that, pipe the output to samtools fastq.'],
  [/\.f(a|na|asta)$/i, 'FASTA', 'For that, pipe the output to samtools fasta.'],
  [/\.[vb]cf$/i, 'variant calls', 'For those, give the output to a variant caller.'],
  [/\.(bw|bigwig|wig|bedgraph|bg)$/i, 'coverage', 'For that, give the output to bamCoverage.'],
  [/\.(bai|csi|crai)$/i, 'an index', 'For that, use --write-index or --index-file.'],
  [/\.(csv|arrow|feather|xlsx)$/i, 'such a table', 'For a table, end the name with .parquet.'],
  [/\.html?$/i, 'a web page', 'For a page about the duplicates, use --report.'],
  [/\.(bz2|xz|zst|zip)$/i, 'such an archive', 'To compress it, end the name with .bam or .gz.'],
]

export interface OutputSettings {
  output?: OutputLocation
  outputFormat?: (typeof FORMATS)[number]
  level?: number
  uncompressed: boolean
  sort: boolean
  writeIndex: boolean
  indexFile?: string
  writeMd5: boolean
  reference?: string
}

/** Chooses the format and compression level, and rejects options that do not suit the format. */
export function formatOf(
  settings: OutputSettings,
  warn: (message: string) => void,
): { format: OutputFormat; level: number | undefined } {
  const { output, outputFormat, uncompressed } = settings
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
  checkIndex(format, settings)
  if (settings.writeMd5 && !makesFile(output)) {
    throw new UsageError(
      '--write-md5 needs an output file, to name the checksum after it',
      'Add -o FILE, or pipe the output through md5sum.',
    )
  }
  if (format !== 'sam' && isTerminal(output)) {
    throw new UsageError(
      `${format} output is binary, and would garble the terminal`,
      'Name a file with -o, or pipe it to another command.',
    )
  }
  const other = OTHER_FORMATS.find(([ending]) => ending.test(name.replace(/\.b?gz$/i, '')))
  if (other) warn(`${name} will hold ${format}, not ${other[1]}. ${other[2]}`)
  const zipped = /\.(bam|cram|parquet)\.b?gz$/i.exec(name)?.[1].toLowerCase()
  if (zipped && zipped !== format) {
    warn(
      `${name} will hold ${format}, not ${zipped}. For that, end the name with .${zipped}, which is compressed already.`,
    )
  }
  return { format, level }
}

function checkIndex(format: OutputFormat, { output, writeIndex, indexFile }: OutputSettings): void {
  if (!writeIndex && indexFile === undefined) return
  const option = indexFile === undefined ? '--write-index' : '--index-file'
  const extensions = INDEX_EXTENSIONS[format]
  if (!extensions) {
    throw new UsageError(
      `${option} needs a BAM file or a CRAM file to index, and the output is ${format}`,
      `Add -o FILE.bam, or leave out ${option}.`,
    )
  }
  if (indexFile === undefined && !makesFile(output)) {
    throw new UsageError(
      '--write-index needs a BAM file or a CRAM file, to name the index after it',
      'Add -o FILE, or name the index with --index-file.',
    )
  }
  const extension = extname(indexFile ?? '').toLowerCase()
  if (
    Object.values(INDEX_EXTENSIONS).flat().includes(extension) &&
    !extensions.includes(extension)
  ) {
    throw new UsageError(
      `${format} output cannot have a ${extension} index`,
      `Give --index-file a name that ends in ${extensions.join(' or ')}.`,
    )
  }
}

function isTerminal(output: OutputLocation): boolean {
  if (typeof output === 'object') return 'isTTY' in output && output.isTTY === true
  const fd = standardStream(output)
  return fd === undefined ? /^\/dev\/(tty\w*|pts\/\d+)$/.test(output!) : isatty(fd)
}
