// Reading NDJSON. A kernel scans each chunk for lines in the canonical form that our stages write. Any
// other line is parsed by GeneralReader, and then checked and put in that form by WireDecoder.
import { isAscii } from 'node:buffer'
import type { ScannedLines } from '../../../formats/ndjson/fast-reader.js'
import { type Found, GeneralReader } from '../../../formats/ndjson/general-reader.js'
import { returnBuffer } from '../../../io/buffer-pool.js'
import { ByteReader } from '../../../io/byte-reader.js'
import { asUtf8, gunzip, isGzip } from '../../../io/decode.js'
import type { Input } from '../../../io/input.js'
import { NEWLINE, readLines } from '../../../io/read-lines.js'
import { DedupError } from '../../../util/errors.js'
import { toAscii } from '../../../util/json.js'
import { LINE_TOO_LONG, MAX_WIRE_LINE_BYTES } from '../../../util/limits.js'
import { decodeText, fromByteString } from '../../../util/text.js'
import { type Accepted, runFirst } from './accepted-lines.js'
import { type CanonicalLine, type Decoded, WireDecoder } from './wire-decoder.js'

/** The objects of a small batch are freed before the garbage collector has to move them. */
const PARSED_BATCH_BYTES = 64 * 1024

const MAX_LEADING_SPACE = 4096

/** In UTF-8, a byte from this value up starts a character of two to four bytes. */
const UTF8_LEAD = 0xc0

/** Reads the NDJSON of an input. Without `onCut` to call, an incomplete last line is an error. */
export async function* readWire(
  input: Input,
  accepted: Accepted,
  onCut?: () => void,
): AsyncGenerator<Decoded> {
  const reader = await openText(input)
  async function* chunks(): AsyncGenerator<Buffer | undefined> {
    for (;;) {
      const chunk = await readLines(reader, { maxLineBytes: MAX_WIRE_LINE_BYTES, isEager: true })
      if (chunk?.length === 0) return
      yield chunk
    }
  }
  if (await isArray(reader)) yield* decodeArray(reader, input.name, accepted, onCut)
  else yield* decodeChunks(chunks(), input.name, accepted, onCut)
}

/**
 * Decodes chunks of complete lines into batches, and takes ownership of their borrowed buffers. An
 * `undefined` chunk stands for a line that is too long.
 */
export async function* decodeChunks(
  chunks: AsyncIterable<Buffer | undefined>,
  name: string,
  accepted: Accepted,
  onCut?: () => void,
): AsyncGenerator<Decoded> {
  const values = new GeneralReader(name)
  const decoder = new WireDecoder(name, accepted)
  for await (const chunk of chunks) {
    if (!chunk) throw new DedupError(`${name}, line ${values.lineNumber + 1}`, LINE_TOO_LONG)
    if (values.lineNumber === 0) refuseAlignmentFile(chunk, name, accepted)
    const scanned = decoder.scan(chunk, values.lineNumber + 1)
    if (values.isInsideValue || !decoder.takesWhole(scanned)) yield* parse(scanned, values, decoder)
    else {
      values.lineNumber += scanned.lineCount
      yield { batch: scanned }
    }
  }
  values.finish(onCut)
  yield* decoder.finish()
}

/** `jq -s` writes a stream as one array, perhaps on one line that is too long to hold. */
async function* decodeArray(
  reader: ByteReader,
  name: string,
  accepted: Accepted,
  onCut?: () => void,
): AsyncGenerator<Decoded> {
  const values = new GeneralReader(name, true)
  const decoder = new WireDecoder(name, accepted)
  for (let chunk; (chunk = await reader.take(PARSED_BATCH_BYTES)).length > 0;) {
    // A full chunk may end inside a character of several bytes, which is left for the next chunk.
    const lead = chunk.subarray(PARSED_BATCH_BYTES - 3).findLastIndex((byte) => byte >= UTF8_LEAD)
    const end = lead < 0 ? chunk.length : PARSED_BATCH_BYTES - 3 + lead
    reader.unread(chunk.subarray(end))
    const found: Found[] = []
    values.readPart(decodeText(chunk.subarray(0, end)), found)
    yield* decoder.decode(found)
  }
  values.finish(onCut)
  yield* decoder.finish()
}

/**
 * The slow path, which returns the chunk's buffer to the pool when done. Its canonical lines are kept
 * byte for byte, as on the fast path, so that the output does not depend on where chunks end.
 */
function* parse(
  { text: chunk, alignments, templates }: ScannedLines,
  values: GeneralReader,
  decoder: WireDecoder,
): Generator<Decoded> {
  const recordsOfCanonical = new Map(alignments.map(({ lineNumber }) => [lineNumber, 1]))
  for (const line of templates) recordsOfCanonical.set(line.lineNumber, line.alignments.length)
  const isAllAscii = isAscii(chunk)
  for (let start = 0, end; start < chunk.length; start = end + 1) {
    end = chunk.indexOf(NEWLINE, Math.min(start + PARSED_BATCH_BYTES, chunk.length - 1))
    if (end < 0) end = chunk.length
    const found: (Found | CanonicalLine)[] = []
    for (const text of chunk.toString('latin1', start, end).split('\n')) {
      const records = values.isInsideValue
        ? undefined
        : recordsOfCanonical.get(values.lineNumber + 1)
      if (records === undefined) values.read(isAllAscii ? text : escaped(text), found)
      else found.push({ text, records, lineNumber: ++values.lineNumber })
    }
    yield* decoder.decode(found)
  }
  returnBuffer(chunk)
}

async function openText({ reader, name }: Input): Promise<ByteReader> {
  // A server may compress a file that is compressed already.
  for (let layer = 0; layer < 2 && isGzip(await reader.peek(2)); layer++) {
    reader = ByteReader.from(gunzip(reader, name))
  }
  return asUtf8(reader, name)
}

async function isArray(reader: ByteReader): Promise<boolean> {
  for (let length = 1; length <= MAX_LEADING_SPACE; length *= 2) {
    const start = (await reader.peek(length)).toString('latin1').trimStart()
    if (start !== '') return start.startsWith('[')
  }
  return false
}

/** Replaces each non-ASCII character with a JSON escape. `line` holds UTF-8 bytes, as Latin-1. */
function escaped(line: string): string {
  const text = fromByteString(line)
  // A backslash before such a character is invalid JSON. Escaping the character would hide that.
  return toAscii(text.replace(/\\(.)/g, (escape, next: string) => (next > '~' ? '\\?' : escape)))
}

function refuseAlignmentFile(chunk: Buffer, name: string, accepted: Accepted): void {
  const match = /^(?:(BAM|CRAM)[^\t -~]|@[A-Z]{2}\t|[^\s{]+\t\d+\t)/.exec(
    chunk.toString('latin1', 0, 512),
  )
  if (!match) return
  const cause = `expected NDJSON, found ${match[1] ?? 'SAM'}`
  throw new DedupError(`${name}, line 1`, { cause, remedy: runFirst(accepted, 0) })
}
