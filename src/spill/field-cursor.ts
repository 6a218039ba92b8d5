import type { SpillRow } from './spill-row.js'

/** Writes or reads the fields of a row one after another, for rows whose layout varies. */
export class FieldCursor {
  /** The offset of the next field in the payload. */
  at = 0
  private row: SpillRow | undefined = undefined

  /** Without a row, writing only moves `at`, which measures the fields. */
  open(row: SpillRow | undefined, at = 0): this {
    this.row = row
    this.at = at
    return this
  }

  putInt(value: number): this {
    this.row?.setInt(this.at, value)
    return this.skip(4)
  }

  putDouble(value: number): this {
    this.row?.setDouble(this.at, value)
    return this.skip(8)
  }

  /** Latin-1 text, without its length. */
  putText(text: string): this {
    if (text !== '') this.row?.setText(this.at, text)
    return this.skip(text.length)
  }

  /** Any text, with its length. */
  putString(text: string): this {
    this.putInt(text.length)
    for (let i = 0; i < text.length; i++) this.row?.setShort(this.at + 2 * i, text.charCodeAt(i))
    return this.skip(2 * text.length)
  }

  int(): number {
    return this.row!.int(this.skip(4).at - 4)
  }

  double(): number {
    return this.row!.double(this.skip(8).at - 8)
  }

  text(bytes: number, encoding?: BufferEncoding): string {
    return bytes === 0 ? '' : this.row!.text(this.at, this.skip(bytes).at, encoding)
  }

  string(): string {
    return this.text(2 * this.int(), 'utf16le')
  }

  private skip(bytes: number): this {
    this.at += bytes
    return this
  }
}
