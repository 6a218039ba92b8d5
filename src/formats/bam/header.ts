// The header of a BAM file (SAM specification, 4.2): magic, text, and a list of references.
import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { NEWLINE } from '../../io/read-lines.js'
import { Header, headerField } from '../../model/header.js'
import { DAMAGED_FILE_REMEDY, DedupError, quote } from '../../util/errors.js'
import { MAX_HEADER_BYTES } from '../../util/limits.js'
import { decodeRange, decodeText, encodeText } from '../../util/text.js'
import { HEADER_TOO_LONG } from '../faults.js'
import { checkIdentifiers } from '../sam/check-identifiers.js'
import { encodeSamHeader, withoutLineEnd } from '../sam/header.js'

export const BAM_MAGIC = 'BAM\x01'

const SMALLEST_REFERENCE_BYTES = 9

/** The header's length, or `undefined` if `bytes` end before it does. */
export function measureBamHeader(bytes: Buffer, name: string): number | undefined {
  let at = BAM_MAGIC.length
  const take = (bytesEach: number): number | undefined => {
    if (at + 4 > bytes.length) return undefined
    const count = bytes.readUInt32LE(at)
    at += 4
    if (at + count * bytesEach > MAX_HEADER_BYTES) throw new DedupError(name, HEADER_TOO_LONG)
    return count
  }
  const textLength = take(1)
  at += textLength ?? 0
  let left = take(SMALLEST_REFERENCE_BYTES)
  if (left === undefined) return undefined
  for (; left > 0; left--) {
    const nameLength = take(1)
    if (nameLength === undefined) return undefined
    at += nameLength + 4
  }
  return at <= bytes.length ? at : undefined
}

/** `bytes` must hold the whole header. */
export function decodeBamHeader(bytes: Buffer, name: string): Header {
  const textEnd = 8 + bytes.readUInt32LE(4)
  const nul = bytes.subarray(0, textEnd).indexOf(0, 8)
  const header = new Header(readLines(bytes.subarray(8, nul < 0 ? textEnd : nul)))
  checkIdentifiers(header, name)
  const list = bytes.subarray(textEnd + 4)
  if (agrees(header, readReferences(list, name))) return header
  const listed = withReferences(header, readReferences(list, name))
  checkIdentifiers(listed, name)
  return listed
}

function* readLines(text: Buffer): Generator<string> {
  for (let at = 0, end: number; at < text.length; at = end) {
    end = text.indexOf(NEWLINE, at) + 1 || text.length
    const line = withoutLineEnd(decodeRange(text, at, end))
    if (line) yield line
  }
}

type Reference = [name: string, length: number]

function* readReferences(list: Buffer, fileName: string): Generator<Reference> {
  for (let at = 0; at < list.length;) {
    const nul = at + 3 + list.readUInt32LE(at)
    const name = nul > at + 4 ? decodeText(list.subarray(at + 4, nul)) : ''
    if (list[nul] !== 0 || !/^\P{Cc}+$/u.test(name)) {
      const cause = `the header has a bad reference name, ${quote(name)}`
      throw new DedupError(fileName, { cause, remedy: DAMAGED_FILE_REMEDY })
    }
    yield [name, list.readUInt32LE(nul + 1)]
    at = nul + 5
  }
}

function agrees(header: Header, listed: Iterable<Reference>): boolean {
  let id = 0
  for (const [name, length] of listed) {
    if (id === header.referenceCount) return false
    if (header.referenceName(id) !== name || header.referenceLength(id++) !== length) return false
  }
  return id === header.referenceCount
}

/**
 * Rebuilds the @SQ lines from the binary reference list. Records refer to that list, so it takes
 * precedence where the header text disagrees with it.
 */
function withReferences(header: Header, listed: Iterable<Reference>): Header {
  const declared = new Map(header.linesOf('@SQ').map((line) => [headerField(line, 'SN'), line]))
  const references = Array.from(listed, ([name, length]) => {
    const line = declared.get(name)
    return line && headerField(line, 'LN') === `${length}` ? line : `@SQ\tSN:${name}\tLN:${length}`
  })
  const others = [...header.lines].filter((line) => !/^@(HD|SQ)\t/.test(line))
  return new Header(header.linesOf('@HD').concat(references, others))
}

/** Yields the encoded header in chunks. `name` is the input's name, for error messages. */
export function* encodeBamHeader(header: Header, name: string): Generator<Buffer> {
  const out = new ChunkWriter()
  out.append(Buffer.from(BAM_MAGIC))
  let textLength = 0
  for (const line of header.lines) textLength += encodeText(line).length + 1
  out.append(word(textLength))
  for (const text of encodeSamHeader(header)) {
    out.append(text)
    returnBuffer(text)
    if (out.isFull) yield out.take()
  }
  out.append(word(header.referenceCount))
  for (let id = 0; id < header.referenceCount; id++) {
    const [reference, length] = [header.referenceName(id), header.referenceLength(id)]
    if (!reference || length !== length >>> 0) {
      throw new DedupError(name, {
        cause: `the header line ${quote(header.referenceLine(id))} lacks an SN or LN that BAM can hold`,
        remedy: 'Correct that line, or write SAM instead.',
      })
    }
    const text = encodeText(`${reference}\0`)
    for (const part of [word(text.length), text, word(length)]) out.append(part)
    if (out.isFull) yield out.take()
  }
  yield out.take()
}

function word(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4)
  bytes.writeUInt32LE(value)
  return bytes
}
