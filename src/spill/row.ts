// Everything that can spill is a row: a payload of any size under a key of two whole numbers.

export const SIZE_AT = 0
export const MAJOR_AT = 4
export const MINOR_AT = 12
export const HEAD_BYTES = 20

/** Bytes with a view for numbers. */
export class Page {
  readonly view: DataView

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  static allocate(size: number): Page {
    return new Page(Buffer.allocUnsafeSlow(size))
  }

  /** The whole length of the row that starts here. Rows are padded to four bytes. */
  rowBytes(start: number): number {
    return rowBytes(this.view.getUint32(start + SIZE_AT, true))
  }

  copyRow(start: number, to: Page, at: number): void {
    const length = this.rowBytes(start)
    // Buffer.copy has a fixed cost worth about 100 bytes of this loop.
    if (length > 128) this.bytes.copy(to.bytes, at, start, start + length)
    else {
      for (let i = 0; i < length; i += 4) {
        to.view.setInt32(at + i, this.view.getInt32(start + i, true), true)
      }
    }
  }
}

export const EMPTY_PAGE = Page.allocate(0)

export function rowBytes(payloadSize: number): number {
  return HEAD_BYTES + ((payloadSize + 3) & ~3)
}

/** A cursor on one row. Offsets count from the start of the payload. */
export class Row {
  page = EMPTY_PAGE
  start = 0

  get size(): number {
    return this.page.view.getUint32(this.start + SIZE_AT, true)
  }

  get major(): number {
    return this.page.view.getFloat64(this.start + MAJOR_AT, true)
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

  /** The rest of the payload, one byte to a character. */
  text(at: number): string {
    const payload = this.start + HEAD_BYTES
    return this.page.bytes.toString('latin1', payload + at, payload + this.size)
  }

  setText(at: number, text: string): this {
    if (text !== '') this.page.bytes.write(text, this.start + HEAD_BYTES + at, 'latin1')
    return this
  }

  setBytes(bytes: Uint8Array): void {
    this.page.bytes.set(bytes, this.start + HEAD_BYTES)
  }

  /** The payload itself, valid until the cursor moves. */
  payload(): Buffer {
    return this.page.bytes.subarray(this.start + HEAD_BYTES, this.start + HEAD_BYTES + this.size)
  }
}

/** A cursor that moves over rows. It starts before the first. */
export abstract class RowReader extends Row {
  abstract next(): boolean
}
