import { ChunkWriter } from '../../io/chunk-writer.js'
import { IndexRun, WINDOW_SHIFT } from '../../kernels/binding/abi.js'
import type { Budget } from '../../spill/budget.js'
import { Spool } from '../../spill/spool.js'
import { DedupError } from '../../util/errors.js'
import { listBlocks } from '../bgzf/block.js'
import type { References } from '../references.js'
import { firstBin, ReferenceIndex, type VirtualOffset } from './bins.js'
import { notSorted } from './order.js'

const BAI_DEPTH = 5
const CSI_DEPTH = 6

/** Builds the index of a BAM file from what is written to it. Holds one reference at a time. */
export class IndexBuilder {
  readonly kind: 'bai' | 'csi'
  private readonly depth: number
  private readonly finished: Spool
  private current: ReferenceIndex | undefined
  private reference = -1
  private pos = 0
  private unplaced = 0
  private records = 0
  /** In the file, of the next bytes. */
  offset = 0

  constructor(
    private readonly references: References,
    private readonly name: string,
    budget: Budget,
  ) {
    const isLong = references.longest > reach(BAI_DEPTH)
    this.kind = isLong ? 'csi' : 'bai'
    this.depth = isLong ? CSI_DEPTH : BAI_DEPTH
    this.finished = new Spool(budget)
  }

  /** Takes whole blocks of whole records, and an IndexRun for each run of those. */
  add(bytes: Buffer, runs: Uint8Array): void {
    const view = new DataView(runs.buffer, runs.byteOffset, runs.length)
    const blocks = listBlocks(bytes)
    let block = 0
    let blockStart = 0
    for (let run = 0; run < runs.length; run += IndexRun.Bytes) {
      const field = (at: IndexRun): number => view.getInt32(run + at, true)
      const start = field(IndexRun.Start)
      while (start >= blockStart + blocks[block].size) blockStart += blocks[block++].size
      this.addRun(field, virtualOffset(this.offset + blocks[block].start, start - blockStart))
    }
    this.offset += bytes.length
  }

  /** The index file, in pieces. Those of a CSI are yet to be compressed. */
  *encode(): Generator<Buffer> {
    const count = this.references.count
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

  private addRun(field: (at: IndexRun) => number, offset: VirtualOffset): void {
    const id = field(IndexRun.Reference)
    const reference = id < 0 ? this.references.count : id
    const step = reference - this.reference || field(IndexRun.FirstPos) - this.pos
    if (step < 0) throw notSorted(this.where())
    if (field(IndexRun.LastWindow) >= 8 ** this.depth) throw this.outOfReach()
    this.moveTo(reference, offset)
    this.pos = field(IndexRun.LastPos)
    const count = field(IndexRun.Mapped) + field(IndexRun.Unmapped)
    this.records += count
    if (id < 0) return void (this.unplaced += count)

    const index = this.current!
    index.add(field(IndexRun.FirstWindow), field(IndexRun.LastWindow), offset)
    index.mapped += field(IndexRun.Mapped)
    index.unmapped += field(IndexRun.Unmapped)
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
    // One more bin, past the real ones, holds what `samtools idxstats` prints.
    const counts = [start, end, BigInt(mapped), BigInt(unmapped)]
    if (bins.length > 0) bins.push([firstBin(this.depth + 1) + 1, isCsi ? [0n] : [], 2, counts])
    return [bins.length, bins.flat(2), isCsi ? [] : [windows.length, windows].flat()].flat()
  }

  private where(): string {
    return `${this.name}, record ${this.records + 1} of those kept`
  }

  private outOfReach(): DedupError {
    return new DedupError(this.where(), {
      cause: 'the output cannot be indexed, because a read lies far past the end of its reference',
      remedy: 'Correct the @SQ line, or leave out --write-index.',
    })
  }
}

/** The length of reference that an index of this depth covers. */
function reach(depth: number): number {
  return 2 ** (WINDOW_SHIFT + 3 * depth)
}

function virtualOffset(block: number, within: number): VirtualOffset {
  return (BigInt(block) << 16n) | BigInt(within)
}

/** Numbers take 32 bits and BigInts 64. */
function pack(fields: (number | bigint)[]): Buffer {
  const bytes = Buffer.allocUnsafe(8 * fields.length)
  let at = 0
  for (const field of fields) {
    at =
      typeof field === 'number' ? bytes.writeUInt32LE(field, at) : bytes.writeBigUInt64LE(field, at)
  }
  return bytes.subarray(0, at)
}
