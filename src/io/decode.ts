// Turns a file's bytes into UTF-8 lines: undoes gzip, UTF-16 and old Mac line ends.
import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { DAMAGED_FILE_REMEDY, DedupError, reasonOf } from '../util/errors.js'
import { ByteReader } from './byte-reader.js'
import { NEWLINE } from './read-lines.js'

const RETURN = 0x0d

/** Drops a byte-order mark, and turns UTF-16 into UTF-8. Returns `reader` itself for UTF-8. */
export async function asUtf8(reader: ByteReader, name: string): Promise<ByteReader> {
  const start = await reader.peek(4)
  if (start.toString('hex', 0, 3) === 'efbbbf') await reader.take(3)
  const encoding = utf16Encoding(start)
  return encoding ? ByteReader.from(transcode(reader, encoding, name)) : reader
}

/** Detects UTF-16 by its byte-order mark, or else by the zero bytes in its first two characters. */
function utf16Encoding(start: Buffer): string | undefined {
  const hex = start.toString('hex')
  if (/^(fffe|((?!00)..00){2})/.test(hex)) return 'utf-16le'
  return /^(feff|(00(?!00)..){2})/.test(hex) ? 'utf-16be' : undefined
}

async function* transcode(
  reader: ByteReader,
  encoding: string,
  name: string,
): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true })
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }))
    } catch {
      throw new DedupError(name, {
        cause: `it starts as UTF-16 text, but is broken before byte ${reader.position}`,
        remedy: 'Save it again as UTF-8. BAM does not survive a PowerShell redirect; use -o there.',
      })
    }
  }
  for await (const chunk of reader.chunks()) yield decode(chunk)
  yield decode()
}

/** Old Mac programs end lines with a carriage return alone. Returns `reader` itself for other text. */
export async function withNewlines(reader: ByteReader): Promise<ByteReader> {
  const start = await reader.peek(64 * 1024, (bytes) => /\n|\r[^]/.test(bytes.toString('latin1')))
  if (start.includes(NEWLINE) || !start.subarray(0, -1).includes(RETURN)) return reader
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of reader.chunks()) {
      yield chunk.map((byte) => (byte === RETURN ? NEWLINE : byte))
    }
  }
  return ByteReader.from(chunks())
}

export function isGzip(start: Buffer): boolean {
  return start[0] === 0x1f && start[1] === 0x8b
}

export async function* gunzip(reader: ByteReader, name: string): AsyncGenerator<Buffer> {
  const inflater = createGunzip({ chunkSize: 256 * 1024 })
  const start = reader.position
  try {
    yield* pipeline(Readable.from(reader.chunks(), { highWaterMark: 1 }), inflater, () => undefined)
    // zlib stops without an error at a gzip member whose header is damaged.
    if (inflater.bytesWritten < reader.position - start) throw new Error('stray bytes follow it')
  } catch (error) {
    if (error instanceof DedupError) throw error
    throw new DedupError(name, {
      cause: `the gzip data is damaged or cut short: ${reasonOf(error)}`,
      remedy: DAMAGED_FILE_REMEDY,
    })
  }
}
