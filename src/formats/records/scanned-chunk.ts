import { ScanRow } from '../../kernels/binding/abi.js'
import type { Codec } from './codec.js'
import { RowPage } from './row-alignment.js'
import type { Scan } from './scan.js'
import { ScannedAlignment } from './scanned-alignment.js'

/** Whole, checked records in a borrowed buffer, which holds their rows too. */
export class ScannedChunk {
  private readonly page: RowPage<Codec>
  private readonly rowsAt: number

  constructor(
    readonly bytes: Uint8Array,
    readonly scan: Scan,
    readonly firstIndex: number,
    readonly codec: Codec,
  ) {
    this.page = new RowPage(Buffer.from(bytes.buffer), codec)
    this.rowsAt = scan.rowsAt
  }

  at(place: number, index = this.firstIndex + place): ScannedAlignment {
    return new ScannedAlignment(this.page, this.rowsAt + place * ScanRow.Bytes, index)
  }

  get rows(): Uint8Array {
    return this.page.range(this.rowsAt, this.rowsAt + this.scan.count * ScanRow.Bytes)
  }

  /** The size of each record, in bytes. */
  sizes(): Uint32Array {
    const sizes = new Uint32Array(this.scan.count)
    for (let place = 0; place < sizes.length; place++) {
      sizes[place] = this.page.word(this.rowsAt + place * ScanRow.Bytes + ScanRow.Size)
    }
    return sizes
  }

  all(): ScannedAlignment[] {
    const alignments = new Array<ScannedAlignment>(this.scan.count)
    for (let place = 0; place < alignments.length; place++) alignments[place] = this.at(place)
    return alignments
  }
}
