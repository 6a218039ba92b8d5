// Recognises an input by its content, and unwraps it down to SAM or BAM.
import { constants, inflateRawSync } from 'node:zlib'
import { BAM_MAGIC } from '../../formats/bam/header.js'
import { HEADER_BYTES, isBgzf, listBlocks, MAX_BLOCK_BYTES } from '../../formats/bgzf/block.js'
import type { CramOptions } from '../../formats/cram/samtools.js'
import type { RecordFormat } from '../../formats/records/scan.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { ByteReader } from '../../io/byte-reader.js'
import { asUtf8, gunzip, isGzip, withNewlines } from '../../io/decode.js'
import { DedupError, type Problem } from '../../util/errors.js'
import { inBlocks } from './deflate-chunks.js'
import { readBlocks } from './read-blocks.js'
import type { ReadContext } from './record-source.js'
import { type InflateJob, inflateTask } from './tasks.js'

/** Gzipping a file twice is a common mistake. The limit stops a file crafted to unpack forever. */
const MAX_LAYERS = 4

/** A whole header line or record. */
const SAM_LINE = /^(@[A-Z]{2}|[^\t\n]+\t\d+)\t.*\r?\n/m

/** Formats that we reject: a pattern for the file's start, the format's name, and advice. */
const OTHER_FORMATS: [start: RegExp, what: string, remedy: string][] = [
  [
    /^@(.*\r?\n[A-Za-z.]*\r?\n\+|(?!CO|[A-Za-z]{2}\s)\S+.*\r?\n[ACGTN]{50})/,
    'FASTQ',
    'Align the reads first, with bwa mem or the like.',
  ],
  [
    /^(##fileformat=VCF|#CHROM\t|BCF[^\t]{2})/,
    'VCF',
    'Give the alignments that the variants were called from.',
  ],
  [
    /^>[^\t]*\n[A-Za-z]+\r?(\n|$)/,
    'FASTA',
    'Give aligned reads. A reference belongs after --reference.',
  ],
  [/^\s*\{\s*"[^"\t]*"\s*:/, 'NDJSON', 'Give it to a later stage. sam-write turns it into SAM.'],
  [/^(BAI|CSI|TBI)[^\t -~]/, 'an index', 'Give the alignment file that it belongs to.'],
  [
    /^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|PK[^\t -~])/,
    'an archive other than gzip',
    'Unpack it first.',
  ],
  [/^PAR1[^\t -~]/, 'Parquet', 'Give the SAM or BAM file that it was made from.'],
]

/** Returns `reader` itself if the input is already plain SAM, or BAM in BGZF. */
export async function unwrap(
  reader: ByteReader,
  context: ReadContext,
  cramOptions: CramOptions,
): Promise<{ format: RecordFormat; reader: ByteReader }> {
  const { name } = context
  const { isEager } = reader
  const alike = (inner: ByteReader): ByteReader => Object.assign(inner, { isEager })
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const start = await alike(reader).peek(2 * MAX_BLOCK_BYTES, showsFormat)
    if (isBgzf(start)) {
      if (mayHoldBam(start)) return { format: 'bam', reader }
      reader = ByteReader.from(inflateText(reader, context))
    } else if (isGzip(start)) reader = ByteReader.from(gunzip(reader, name))
    else if (start.toString('latin1', 0, 4) === 'CRAM' && start[4] < 9) {
      reader = (await import('../../formats/cram/cram-codec.js')).decodeCram(reader, cramOptions)
    } else if (start.toString('latin1', 0, 4) === BAM_MAGIC) {
      return { format: 'bam', reader: alike(inBlocks(reader, context)) }
    } else {
      reader = alike(await withNewlines(alike(await asUtf8(reader, name))))
      const text = await reader.peek(MAX_BLOCK_BYTES, (bytes) =>
        SAM_LINE.test(bytes.toString('latin1')),
      )
      const problem = otherFormatProblem(text.toString('latin1'))
      if (problem) throw new DedupError(name, problem)
      return { format: 'sam', reader }
    }
  }
  throw new DedupError(name, {
    cause: 'it is compressed too many times over',
    remedy: 'Unpack it first.',
  })
}

/** Whether an input's first bytes are enough to tell how it is wrapped. */
function showsFormat(start: Buffer): boolean {
  if (start.length < HEADER_BYTES) return false
  return !isBgzf(start) || listBlocks(start).some(({ size }) => size >= BAM_MAGIC.length)
}

/**
 * Whether the content starts with BAM's magic number. Damaged blocks count too, since the BAM
 * reader gives the best message for them.
 */
function mayHoldBam(start: Buffer): boolean {
  let content = ''
  try {
    for (const { dataStart, end } of listBlocks(start)) {
      const options = { finishFlush: constants.Z_SYNC_FLUSH }
      content += inflateRawSync(
        start.subarray(dataStart, Math.min(end, dataStart + 1024)),
        options,
      ).toString('latin1', 0, 4)
      if (content.length >= BAM_MAGIC.length) return content.startsWith(BAM_MAGIC)
    }
  } catch {
    return true
  }
  return start.length === 2 * MAX_BLOCK_BYTES
}

async function* inflateText(
  reader: ByteReader,
  { name, workers }: ReadContext,
): AsyncGenerator<Uint8Array> {
  async function* jobs(): AsyncGenerator<InflateJob> {
    for await (const { bytes, position } of readBlocks(reader, { name, workers })) {
      yield { bytes, name, position }
    }
  }
  for await (const { bytes } of workers.inOrder(inflateTask, jobs())) {
    yield bytes
    returnBuffer(bytes)
  }
}

function otherFormatProblem(start: string): Problem | undefined {
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start))
  if (other) {
    return { cause: `this is ${other[1]}, not SAM, BAM or CRAM`, remedy: other[2] }
  }
  if (!start.slice(0, 32).includes('\0')) return undefined
  return {
    cause: 'this is not SAM, BAM or CRAM',
    remedy: 'Check that it is the right file, and whole.',
  }
}
