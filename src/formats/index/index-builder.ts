import { ChunkWriter } from '../../io/chunk-writer.js'
import { IndexEntry, WINDOW_SHIFT } from '../../kernels/binding/abi.js'
import type { Header } from '../../model/header.js'
import type { Budget } from '../../spill/budget.js'
import { Spool } from '../../spill/spool.js'
import { DedupError } from '../../util/errors.js'
import { END_MARKER, listBlocks } from '../bgzf/block.js'
import { compressToBlocks } from '../bgzf/compress-to-blocks.js'
import { firstBin, ReferenceIndex, type VirtualOffset } from './reference-index.js'

const BAI_DEPTH = 5
const CSI_DEPTH = 6

export type IndexKind = 'bai' | 'csi'

export function needsCsi(header: Header): boolean {
  for (let id = 0; id < header.referenceCount; id++) {
    if (header.referenceLength(id) > 2 ** (WINDOW_SHIFT + 3 * BAI_DEPTH)) return true
  }
  return false
}

/**
 * Builds the index of a sorted BAM file while the file is written. Only the current reference is
 * held as a ReferenceIndex. Finished references are encoded and stored in a Spool.
 */
export class IndexBuilder {
  private readonly depth: number
  private readonly finished: Spool
  private current: ReferenceIndex | undefined
  private reference = -1
  private unplaced = 0
  private records = 0
  /** Where in the BAM file the next bytes go. */
  offset = 0

  constructor(
    private readonly kind: IndexKind,
    private readonly header: Header,
    private readonly name: string,
    budget: Budget,
  ) {
    this.depth = kind === 'csi' ? CSI_DEPTH : BAI_DEPTH
    this.finished = new Spool(budget)
  }

  /**
   * Indexes the next part of the BAM file. `bytes` is BGZF blocks that hold whole records, and
   * `entries` is the IndexEntry list that summarises those records.
   */
  add(bytes: Buffer, entries: Uint8Array): void {
    const view = new DataView(entries.buffer, entries.byteOffset, entries.length)
    const blocks = listBlocks(bytes)
    let block = 0
    let blockStart = 0
    for (let entry = 0; entry < entries.length; entry += IndexEntry.Bytes) {
      const field = (at: IndexEntry): number => view.getInt32(entry + at, true)
      const start = field(IndexEntry.Start)
      while (start >= blockStart + blocks[block].size) blockStart += blocks[block++].size
      this.addEntry(field, virtualOffset(this.offset + blocks[block].start, start - blockStart))
    }
    this.offset += bytes.length
  }

  /** The index file, in pieces. */
  *encode(): Generator<Buffer, void> {
    if (this.kind === 'bai') return yield* this.content()
    for (const bytes of this.content()) yield compressToBlocks(bytes)
    yield END_MARKER
  }

  private *content(): Generator<Buffer, void> {
    const count = this.header.referenceCount
    this.moveTo(count, virtualOffset(this.offset, 0))
    const out = new ChunkWriter()
    out.append(Buffer.from(this.kind === 'bai' ? 'BAI\x01' : 'CSI\x01'))
    out.append(pack(this.kind === 'bai' ? [count] : [WINDOW_SHIFT, this.depth, 0, count]))
    for (const rows = this.finished.read(); rows.next();) {
      out.append(rows.payload())
      if (out.isFull) yield out.take()
    }
    out.append(pack([BigInt(this.unplaced)]))
    yield out.take()
  }

  private addEntry(field: (at: IndexEntry) => number, offset: VirtualOffset): void {
    const id = field(IndexEntry.Reference)
    const reference = id < 0 ? this.header.referenceCount : id
    if (field(IndexEntry.LastWindow) >= 8 ** this.depth) throw this.outOfReach()
    this.moveTo(reference, offset)
    const count = field(IndexEntry.Mapped) + field(IndexEntry.Unmapped)
    this.records += count
    if (id < 0) return void (this.unplaced += count)

    const index = this.current!
    index.add(field(IndexEntry.FirstWindow), field(IndexEntry.LastWindow), offset)
    index.mapped += field(IndexEntry.Mapped)
    index.unmapped += field(IndexEntry.Unmapped)
  }

  private moveTo(reference: number, offset: VirtualOffset): void {
    for (; this.reference < reference; this.reference++) {
      if (this.current) {
        this.current.endChunk(offset)
        const bytes = pack(this.fieldsOf(this.current))
        this.finished.add(0, 0, bytes.length).setBytes(bytes)
      }
      this.current = new ReferenceIndex(this.depth, offset)
    }
  }

  private fieldsOf(index: ReferenceIndex): (number | bigint)[] {
    const { chunks, windows, start, end, mapped, unmapped } = index
    const isCsi = this.kind === 'csi'
    const bins = Array.from(chunks, ([bin, offsets]) => {
      return [bin, isCsi ? [index.firstOverlapping(bin)] : [], offsets.length / 2, offsets]
    })
    // The pseudo-bin, past the real ones, holds what `samtools idxstats` prints. htsjdk starts its
    // search for unplaced reads at the loffset of the file's last bin, so that must point at a record.
    const loffset = isCsi ? windows.slice(-1) : []
    const counts = [start, end, BigInt(mapped), BigInt(unmapped)]
    if (bins.length > 0) bins.push([firstBin(this.depth + 1) + 1, loffset, 2, counts])
    return [bins.length, bins.flat(2), isCsi ? [] : [windows.length, windows].flat()].flat()
  }

  private outOfReach(): DedupError {
    const where = `${this.name}, record ${this.records + 1} of those kept`
    if (this.kind === 'bai' && needsCsi(this.header)) {
      return new DedupError(where, {
        cause: 'a BAI index cannot hold a read that lies past 2^29 bases, as this one does',
        remedy: 'Ask for a CSI index, with --index-file NAME.csi.',
      })
    }
    return new DedupError(where, {
      cause: 'the output cannot be indexed, because a read lies far past the end of its reference',
      remedy: 'Correct the @SQ line, or write no index.',
    })
  }
}

function virtualOffset(block: number, within: number): VirtualOffset {
  return (BigInt(block) << 16n) | BigInt(within)
}

/** Encodes each number as 32 bits and each BigInt as 64 bits, little-endian. */
function pack(fields: (number | bigint)[]): Buffer {
  const bytes = Buffer.allocUnsafe(8 * fields.length)
  let at = 0
  for (const field of fields) {
    at =
      typeof field === 'number' ? bytes.writeUInt32LE(field, at) : bytes.writeBigUInt64LE(field, at)
  }
  return bytes.subarray(0, at)
}
