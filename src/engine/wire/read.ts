import { isAscii } from 'node:buffer'
import { type Found, GeneralReader } from '../../formats/ndjson/general-reader.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { ByteReader } from '../../io/byte-reader.js'
import { asUtf8, gunzip, isGzip } from '../../io/decode.js'
import type { Input } from '../../io/input.js'
import { NEWLINE, readLines } from '../../io/line-chunks.js'
import { DedupError } from '../../util/errors.js'
import { toAscii } from '../../util/json.js'
import { LINE_TOO_LONG, MAX_WIRE_LINE_BYTES } from '../../util/limits.js'
import { decodeText } from '../../util/text.js'
import type { Message } from '../run/message.js'
import { type Accepted, runFirst } from './accepted-lines.js'
import { WireDecoder } from './decoder.js'

/** Small batches of objects die young, which is what the garbage collector does best. */
const PARSED_BATCH_BYTES = 64 * 1024

/** `onCut` may let pass a last line that is incomplete. */
export async function* readWire(
  input: Input,
  accepted: Accepted,
  onCut?: (error: DedupError) => void,
): AsyncGenerator<Message> {
  const { name } = input
  const reader = await openText(input)
  const values = new GeneralReader(name)
  const decoder = new WireDecoder(name, accepted)
  for (;;) {
    const chunk = await readLines(reader, { maxLineBytes: MAX_WIRE_LINE_BYTES, isEager: true })
    if (!chunk) throw new DedupError(`${name}, line ${values.lineNumber + 1}`, LINE_TOO_LONG)
    if (chunk.length === 0) break
    if (values.lineNumber === 0) refuseAlignmentFile(chunk, name, accepted)
    const plain = values.isInsideValue ? undefined : decoder.tryPlain(chunk, values.lineNumber + 1)
    values.lineNumber += plain?.lineCount ?? 0
    yield* plain?.messages ?? parse(chunk, values, decoder)
  }
  const cut = values.unfinished()
  if (cut && !onCut) throw cut
  if (cut) onCut?.(cut)
  yield* decoder.finish()
}

/** Uses up a borrowed chunk of lines. */
function* parse(chunk: Buffer, values: GeneralReader, decoder: WireDecoder): Generator<Message> {
  for (let start = 0, end; start < chunk.length; start = end + 1) {
    end = chunk.indexOf(NEWLINE, Math.min(start + PARSED_BATCH_BYTES, chunk.length - 1))
    if (end < 0) end = chunk.length
    const found: Found[] = []
    for (const line of textOf(chunk.subarray(start, end)).split('\n')) values.read(line, found)
    yield* decoder.decode(found)
  }
  returnBuffer(chunk)
}

async function openText({ reader, name }: Input): Promise<ByteReader> {
  const isZipped = isGzip(await reader.peek(2))
  return asUtf8(isZipped ? ByteReader.from(gunzip(reader, name)) : reader, name)
}

function textOf(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1')
  // A backslash before such a character is invalid, and must not turn into an escaped backslash.
  return toAscii(
    decodeText(bytes).replace(/\\(.)/g, (escape, next: string) => (next > '~' ? '\\?' : escape)),
  )
}

function refuseAlignmentFile(chunk: Buffer, name: string, accepted: Accepted): void {
  const match = /^(?:(BAM|CRAM)[^\t -~]|@[A-Z]{2}\t|[^\s{]+\t\d+\t)/.exec(
    chunk.toString('latin1', 0, 512),
  )
  if (!match) return
  const cause = `expected NDJSON, found ${match[1] ?? 'SAM'}`
  throw new DedupError(`${name}, line 1`, { cause, remedy: runFirst(accepted, 0) })
}
