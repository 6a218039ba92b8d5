import { performance } from 'node:perf_hooks'
import { HEADER_TOO_LONG, RECORD_TOO_LONG, samProblem } from '../../formats/faults.js'
import { Codec } from '../../formats/records/codec.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { aliasTable } from '../../formats/reference-table.js'
import { checkIdentifiers } from '../../formats/sam/check-identifiers.js'
import { withoutLineEnd } from '../../formats/sam/header.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import type { ByteReader } from '../../io/byte-reader.js'
import { readAhead } from '../../io/read-ahead.js'
import { NEWLINE, readLines } from '../../io/read-lines.js'
import { Fault, MAX_RECORD_BYTES } from '../../kernels/binding/abi.js'
import { Header } from '../../model/header.js'
import { DedupError, quote } from '../../util/errors.js'
import { MAX_HEADER_BYTES } from '../../util/limits.js'
import { decodeText } from '../../util/text.js'
import { TextList } from '../../util/text-list.js'
import type { Chunk, ReadContext, RecordSource } from './record-source.js'
import type { Stretch } from './store/kept-input.js'
import { type ScanJob, scanTask } from './tasks.js'

const AT_SIGN = 0x40
const LIMITS = { maxLineBytes: MAX_RECORD_BYTES }

/** Reads SAM text in UTF-8. */
export async function openSam(reader: ByteReader, context: ReadContext): Promise<RecordSource> {
  const { name, workers, kept, limit = Infinity } = context
  const { header, lineCount } = await readHeader(reader, name)
  const isEmpty = header.lines.length === 0 && (await reader.peek(1)).length === 0
  if (isEmpty && limit > 0) throw emptyInput(name)
  checkIdentifiers(header, name)
  const codec = new Codec('sam', header, name)
  /** For each chunk that a worker is scanning, where the second pass will find it. */
  const sent: Stretch[] = []
  let isTooLong = false

  async function* jobs(): AsyncGenerator<ScanJob> {
    for (let idleBefore = idleMs(); ;) {
      const { position } = reader
      const bytes = await readLines(reader, LIMITS)
      isTooLong = bytes === undefined
      if (!bytes?.length) return
      const stretch = await kept?.keepText(bytes, position, idleMs() - idleBefore)
      sent.push(stretch ?? { offset: position, length: bytes.length })
      yield { ...codec.scanOptions, bytes, aliases: aliasTable(header) }
      idleBefore = idleMs()
    }
  }

  async function* chunks(): AsyncGenerator<Chunk> {
    let line = lineCount + 1
    let count = 0
    for await (const { bytes, scan, checksum } of workers.inOrder(scanTask, readAhead(jobs()))) {
      line += scan.lines
      const records = new ScannedChunk(bytes, scan, count, codec)
      count += scan.count
      if (scan.fault !== Fault.None && count < limit) {
        const end = bytes.indexOf(NEWLINE, scan.consumed)
        const text = Buffer.from(bytes.subarray(scan.consumed, end < 0 ? undefined : end))
        const problem = samProblem(
          scan.fault,
          text.toString('latin1'),
          scan.faultAt - scan.consumed,
        )
        throw new DedupError(`${name}, line ${line}`, problem)
      }
      yield { records, location: { ...sent.shift()!, skip: 0, size: bytes.length, checksum } }
    }
    if (isTooLong) throw new DedupError(`${name}, line ${line}`, RECORD_TOO_LONG)
  }

  return { codec, chunks: chunks() }
}

/** How long this thread has had nothing to do. */
function idleMs(): number {
  return performance.eventLoopUtilization().idle
}

async function readHeader(
  reader: ByteReader,
  name: string,
): Promise<{ header: Header; lineCount: number }> {
  const lines = new TextList()
  let lineCount = 0
  for (let isDone = false; !isDone;) {
    const bytes = await readLines(reader, LIMITS)
    const where = (): string => `${name}, line ${lineCount + 1}`
    if (bytes === undefined) throw new DedupError(where(), RECORD_TOO_LONG)
    let at = 0
    while (at < bytes.length) {
      const end = bytes.indexOf(NEWLINE, at) + 1 || bytes.length
      if (bytes[at] === AT_SIGN) lines.push(headerLine(bytes.subarray(at, end), where))
      else if (!bytes.subarray(at, end).every(isSpace)) break
      lineCount++
      at = end
    }
    isDone = at < bytes.length || at === 0
    reader.unread(bytes.subarray(at))
    returnBuffer(bytes)
    if (reader.position > MAX_HEADER_BYTES) throw new DedupError(where(), HEADER_TOO_LONG)
  }
  return { header: new Header(lines), lineCount }
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x09 || byte === 0x0d || byte === NEWLINE
}

function headerLine(bytes: Buffer, where: () => string): string {
  const line = withoutLineEnd(decodeText(bytes))
  if (/^@(CO|[A-Za-z]{2}(\t[^\r\0]*)?$)/.test(line) && !line.includes('\r')) return line
  const isSpaced = /^@[A-Z]{2} /.test(line)
  throw new DedupError(where(), {
    cause: isSpaced ? 'the fields are separated by spaces' : `${quote(line)} is no SAM header line`,
    remedy: 'A header line is @ and two letters, then fields after tabs, then a newline.',
  })
}

function emptyInput(name: string): DedupError {
  return new DedupError(name, {
    cause: 'the input is empty',
    remedy: 'Check whether the step that should have written it failed.',
  })
}
