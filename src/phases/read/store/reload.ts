// Reads a span again, and makes sure that it is what the first pass checked.
import { brotliDecompressSync } from 'node:zlib'
import { listBlocks } from '../../../formats/bgzf/block.js'
import { inflateBlocks, type InflatedBlock } from '../../../formats/bgzf/inflate-blocks.js'
import type { ChunkLocation } from '../../../formats/bgzf/locator.js'
import type { Records } from '../../../formats/records/convert.js'
import { NEWLINE } from '../../../io/read-lines.js'
import type { MemoryRange, Wasm } from '../../../kernels/binding/wasm.js'
import { readAt } from '../../../spill/temp-file.js'
import { DedupError } from '../../../util/errors.js'

/** A range of complete records that can be read again on its own. */
export interface Span extends ChunkLocation {
  count: number
}

export interface Reloaded extends Records {
  /** For BAM, the BGZF blocks that held the records. */
  blocks: InflatedBlock[]
}

/** The file to read again, and the input's name for messages. */
export interface StoredFile {
  fd: number
  name: string
}

export function reloadSam(wasm: Wasm, span: Span, store: StoredFile): Reloaded {
  let text = read(wasm, span, store)
  if (span.isCompressed) {
    const bytes = brotliDecompressSync(wasm.slice(text), { chunkSize: span.size + 64 })
    text = { at: wasm.copyIn(bytes), length: bytes.length }
  }
  if (wasm.kernels.checksum(text.at, text.length) !== span.checksum) throw changedInput(store.name)
  wasm.bytes[text.at + text.length] = NEWLINE
  return { ...text, count: span.count, blocks: [] }
}

export function reloadBam(
  wasm: Wasm,
  span: Span,
  store: StoredFile,
  keepMatches = false,
): Reloaded {
  const damaged = (): Error => changedInput(store.name)
  const raw = read(wasm, span, store)
  const checksum = listBlocks(wasm.slice(raw)).reduce(
    (sum, { start, end }) => sum + wasm.kernels.checksum(raw.at + start, end - start),
    0,
  )
  if (checksum !== span.checksum) throw damaged()
  const { content, blocks } = inflateBlocks(wasm, raw, { keepMatches, checkCrc: false, damaged })
  return { at: content.at + span.skip, length: span.size, count: span.count, blocks }
}

function read(wasm: Wasm, { offset, length }: Span, { fd, name }: StoredFile): MemoryRange {
  const raw = { at: wasm.allocate(length), length }
  if (readAt(fd, wasm.slice(raw), offset) !== length) throw changedInput(name)
  return raw
}

export function changedInput(name: string): DedupError {
  return new DedupError(name, {
    cause: 'the input changed between the two passes',
    remedy: 'Wait until whatever writes it has finished, then run again.',
  })
}
