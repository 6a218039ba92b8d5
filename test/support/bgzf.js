// BGZF by way of zlib alone.
import { crc32, deflateRawSync } from 'node:zlib'

export function block(content, data = deflateRawSync(content)) {
  const head = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex')
  head.writeUInt16LE(data.length + 25, 16)
  const tail = Buffer.alloc(8)
  tail.writeUInt32LE(crc32(content))
  tail.writeUInt32LE(content.length, 4)
  return Buffer.concat([head, data, tail])
}

export const END_MARKER = block(Buffer.alloc(0))

export function pieces(bytes, size) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
    bytes.subarray(i * size, (i + 1) * size),
  )
}

/** Blocks of one size, which cut through records. */
export function bgzf(content, size = 60_000, between = Buffer.alloc(0)) {
  return Buffer.concat([
    ...pieces(content, size).flatMap((piece) => [block(piece), between]),
    END_MARKER,
  ])
}

/** The offset of the first record in the content of a BAM file. */
export function firstRecordAt(content) {
  let at = 12 + content.readUInt32LE(4)
  for (let left = content.readUInt32LE(at - 4); left > 0; left--) at += 8 + content.readUInt32LE(at)
  return at
}
