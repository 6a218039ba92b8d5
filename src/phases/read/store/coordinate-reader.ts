import type { RecordFormat } from '../../../formats/records/scan.js'
import type { References } from '../../../formats/references.js'
import { NEWLINE } from '../../../io/read-lines.js'
import { Bam } from '../../../kernels/binding/abi.js'
import { Flag } from '../../../model/flags.js'
import type { Page } from '../../../util/page.js'
import { decodeRange } from '../../../util/text.js'

const TAB = 9

/** Reads from a BAM record or a SAM line what it is sorted by. */
export class CoordinateReader {
  /** The number of the last record's reference, or -1 if it is unplaced. */
  id = -1
  /** Twice its position, plus 1 on the reverse strand. */
  place = 0
  /** Its RNAME, if that has no @SQ line. It then counts as unplaced. */
  unknownName: string | undefined
  /** Where each reference starts when all are laid end to end, and then where the last one ends. */
  private readonly starts: Float64Array

  constructor(
    private readonly format: RecordFormat,
    private readonly references: References,
  ) {
    const longest = Math.floor(Number.MAX_SAFE_INTEGER / (references.count + 1))
    this.starts = new Float64Array(references.count + 1)
    for (let id = 0; id < references.count; id++) {
      const length = Math.max(Math.floor(references.length(id)) || 0, 0)
      this.starts[id + 1] = this.starts[id] + Math.min(length + 1, longest)
    }
  }

  /** Reads the record at `start`, and returns its end. */
  read(page: Page, start: number): number {
    const { view, bytes } = page
    if (this.format === 'bam') {
      const pos = view.getInt32(start + Bam.Pos, true) + 1
      this.set(view.getInt32(start + Bam.Reference, true), pos, bytes[start + Bam.Flag])
      return start + 4 + page.word(start)
    }
    const flagAt = bytes.indexOf(TAB, start) + 1
    const rnameAt = bytes.indexOf(TAB, flagAt) + 1
    const posAt = bytes.indexOf(TAB, rnameAt) + 1
    const rname = decodeRange(bytes, rnameAt, posAt - 1)
    const id = this.references.idOf(rname) ?? -1
    this.unknownName = id < 0 && rname !== '*' ? rname : undefined
    const pos = Number(bytes.toString('latin1', posAt, bytes.indexOf(TAB, posAt)))
    this.set(pos > 0 ? id : -1, pos, Number(bytes.toString('latin1', flagAt, rnameAt - 1)))
    return bytes.indexOf(NEWLINE, posAt) + 1
  }

  /**
   * The major key of a record, whose minor key is `place`. Sorting is quickest when major keys lie
   * close together and are seldom equal. Positions past the end of a reference share one.
   */
  majorOf(id: number, place: number): number {
    const { starts } = this
    if (id < 0) return starts[starts.length - 1]
    return Math.min(starts[id] + (place >>> 1), starts[id + 1] - 1)
  }

  private set(id: number, pos: number, flag: number): void {
    this.id = id
    this.place = 2 * pos + (flag & Flag.Reverse ? 1 : 0)
  }
}
