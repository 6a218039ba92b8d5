// Everything that can move to disk is a row: a payload of any size, under a key of two whole numbers.
// Rows sort by the major key first, and then by the minor key.

import { RowHead } from '../kernels/binding/abi.js'
import { EMPTY_PAGE, Page } from '../util/page.js'

export const SIZE_AT: number = RowHead.Size
export const MAJOR_AT: number = RowHead.Major
export const MINOR_AT: number = RowHead.Minor
export const HEAD_BYTES: number = RowHead.Bytes

/** The whole length of the row that starts here. */
export function rowBytesAt(page: Page, start: number): number {
  return rowBytes(page.word(start + SIZE_AT))
}

/** Rows are padded to four bytes. */
export function rowBytes(payloadSize: number): number {
  return HEAD_BYTES + ((payloadSize + 3) & ~3)
}

/** A cursor on one row. Offsets count from the start of the payload. */
export class SpillRow {
  page = EMPTY_PAGE
  start = 0

  get size(): number {
    return this.page.view.getUint32(this.start + SIZE_AT, true)
  }

  /** Where the next row of its page would start. */
  get end(): number {
    return this.start + rowBytes(this.size)
  }

  get major(): number {
    return this.page.view.getFloat64(this.start + MAJOR_AT, true)
  }

  set major(value: number) {
    this.page.view.setFloat64(this.start + MAJOR_AT, value, true)
  }

  get minor(): number {
    return this.page.view.getFloat64(this.start + MINOR_AT, true)
  }

  int(at: number): number {
    return this.page.view.getInt32(this.start + HEAD_BYTES + at, true)
  }

  setInt(at: number, value: number): this {
    this.page.view.setInt32(this.start + HEAD_BYTES + at, value, true)
    return this
  }

  double(at: number): number {
    return this.page.view.getFloat64(this.start + HEAD_BYTES + at, true)
  }

  setDouble(at: number, value: number): this {
    this.page.view.setFloat64(this.start + HEAD_BYTES + at, value, true)
    return this
  }

  /** The payload from `at` to `end`, as text. */
  text(at: number, end = this.size, encoding: BufferEncoding = 'latin1'): string {
    const payload = this.start + HEAD_BYTES
    return this.page.bytes.toString(encoding, payload + at, payload + end)
  }

  setShort(at: number, value: number): void {
    this.page.view.setUint16(this.start + HEAD_BYTES + at, value, true)
  }

  setText(at: number, text: string): this {
    this.page.setText(this.start + HEAD_BYTES + at, text)
    return this
  }

  setBytes(bytes: Uint8Array, at = 0): void {
    this.page.bytes.set(bytes, this.start + HEAD_BYTES + at)
  }

  /** A view of the payload from `at` on. It is valid until the cursor moves, as is that of `whole`. */
  payload(at = 0): Uint8Array {
    return this.page.range(this.start + HEAD_BYTES + at, this.start + HEAD_BYTES + this.size)
  }

  whole(): Uint8Array {
    return this.page.range(this.start, this.end)
  }

  addTo(sink: RowSink): void {
    const copy = sink.add(this.major, this.minor, this.size)
    this.copyTo(copy.page, copy.start)
  }

  /** Copies the whole row. */
  copyTo(to: Page, at: number): void {
    const { page, start } = this
    const length = rowBytesAt(page, start)
    // Creating a typed array for `set` takes as long as copying about 100 bytes in the loop.
    if (length > 128) return to.bytes.set(page.range(start, start + length), at)
    for (let i = 0; i < length; i += 4) {
      to.view.setInt32(at + i, page.view.getInt32(start + i, true), true)
    }
  }
}

/** A cursor that moves over rows. It starts before the first. */
export abstract class RowReader extends SpillRow {
  abstract next(): boolean
}

export interface RowSink {
  /** The caller fills in the payload through the returned cursor, before the next call. */
  add(major: number, minor: number, size: number): SpillRow
}

/** Reads rows that lie one after another, as in an arena. */
export class ListReader extends RowReader {
  private following = 0

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    super()
    this.page = new Page(Buffer.from(buffer, byteOffset, length))
  }

  next(): boolean {
    if (this.following === this.page.bytes.length) return false
    this.start = this.following
    this.following += rowBytesAt(this.page, this.start)
    return true
  }
}

export function copyRows(rows: Uint8Array, sink: RowSink): void {
  for (const row = new ListReader(rows); row.next();) row.addTo(sink)
}
