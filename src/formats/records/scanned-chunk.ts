import { ScanRow } from '../../kernels/binding/abi.js'
import { BamAlignment } from './bam-alignment.js'
import type { Codec } from './codec.js'
import { numberAt, PACKED_ROW_AT, type Packer, RowPage } from './row-alignment.js'
import { SamAlignment } from './sam-alignment.js'
import type { Scan } from './scan.js'
import type { ScannedAlignment } from './scanned-alignment.js'

/** Whole, checked records in a borrowed buffer, which holds their rows too. */
export class ScannedChunk {
  private readonly page: RowPage<Codec>

  constructor(
    readonly bytes: Uint8Array,
    readonly scan: Scan,
    readonly firstIndex: number,
    readonly codec: Codec,
  ) {
    this.page = new RowPage(Buffer.from(bytes.buffer), codec)
  }

  at(place: number, index = this.firstIndex + place): ScannedAlignment {
    return alignmentAt(this.page, this.rowAt(place), index)
  }

  posAt(place: number): number {
    return this.page.word(this.rowAt(place) + ScanRow.Pos)
  }

  /** The number of a record's reference: -1 if it is unplaced, and `undefined` if the header lacks it. */
  referenceIdAt(place: number): number | undefined {
    const { format, header } = this.codec
    if (format === 'bam') return this.page.word(this.rowAt(place) + ScanRow.Reference) | 0
    const { reference, pos } = this.at(place)
    const id = reference === '*' ? -1 : header.idOf(reference)
    return pos === 0 && id !== undefined ? -1 : id
  }

  get rows(): Uint8Array {
    return this.page.range(this.rowAt(0), this.rowAt(this.scan.count))
  }

  /** The size of each record, in bytes. */
  sizes(): Uint32Array {
    return new Uint32Array(this.scan.count).map((_, i) =>
      this.page.word(this.rowAt(i) + ScanRow.Size),
    )
  }

  all(): ScannedAlignment[] {
    const alignments = new Array<ScannedAlignment>(this.scan.count)
    for (let place = 0; place < alignments.length; place++) alignments[place] = this.at(place)
    return alignments
  }

  private rowAt(place: number): number {
    return this.scan.rowsAt + place * ScanRow.Bytes
  }
}

export function scannedPacker(codec: Codec): Packer {
  return {
    pack: (record: ScannedAlignment) => record.pack(ScanRow.Bytes),
    unpack: (packed) => unpackAt(new RowPage(Buffer.from(packed, 'latin1'), codec), 0),
  }
}

/** The record that lies packed at `at`. It may have moved since it was packed, so this mends its row. */
export function unpackAt(page: RowPage<Codec>, at: number): ScannedAlignment {
  const row = at + PACKED_ROW_AT
  page.view.setUint32(row + ScanRow.Start, row + ScanRow.Bytes, true)
  return alignmentAt(page, row, numberAt(page, at)!)
}

function alignmentAt(page: RowPage<Codec>, row: number, index: number): ScannedAlignment {
  const isBam = page.source.format === 'bam'
  return isBam ? new BamAlignment(page, row, index) : new SamAlignment(page, row, index)
}
