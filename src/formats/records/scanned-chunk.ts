import { ScanRow } from '../../kernels/binding/abi.js'
import type { Codec } from './codec.js'
import { RowPage } from './row-alignment.js'
import type { Scan } from './scan.js'
import { ScannedAlignment } from './scanned-alignment.js'

/** Whole, checked records in a borrowed buffer, which holds their rows too. */
export class ScannedChunk {
  private page: RowPage<Codec> | undefined = undefined

  constructor(
    readonly bytes: Uint8Array,
    readonly scan: Scan,
    readonly firstIndex: number,
    readonly codec: Codec,
  ) {}

  at(place: number, index = this.firstIndex + place): ScannedAlignment {
    this.page ??= new RowPage(Buffer.from(this.bytes.buffer), this.codec)
    return new ScannedAlignment(this.page, this.scan.rowsAt + place * ScanRow.Bytes, index)
  }

  /** The size of each record, in bytes. */
  sizes(): Uint32Array {
    const { count, rowsAt } = this.scan
    const rows = new DataView(this.bytes.buffer, rowsAt)
    const sizes = new Uint32Array(count)
    for (let place = 0; place < count; place++) {
      sizes[place] = rows.getUint32(place * ScanRow.Bytes + ScanRow.Size, true)
    }
    return sizes
  }

  all(): ScannedAlignment[] {
    const alignments = new Array<ScannedAlignment>(this.scan.count)
    for (let place = 0; place < alignments.length; place++) alignments[place] = this.at(place)
    return alignments
  }
}
