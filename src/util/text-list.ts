import { enlarged } from './enlarged.js'

/**
 * A list of strings, stored as bytes outside the JavaScript heap. The garbage collector lets the
 * heap grow to several times the size of its live data, so a long list that lasts the whole run
 * must not be kept there.
 */
export class TextList implements Iterable<string> {
  length = 0
  private bytes = Buffer.alloc(0)
  /** The offset of each string in `bytes`, followed by the end of the last one. */
  private offsets = new Uint32Array(16)

  constructor(texts: Iterable<string> = []) {
    for (const text of texts) this.push(text)
  }

  push(text: string): void {
    const start = this.offsets[this.length]
    const end = start + Buffer.byteLength(text)
    if (end > this.bytes.length) {
      const larger = Buffer.alloc(2 * end)
      this.bytes.copy(larger, 0, 0, start)
      this.bytes = larger
    }
    if (++this.length === this.offsets.length) {
      this.offsets = enlarged(this.offsets, 2 * this.length)
    }
    this.bytes.write(text, start)
    this.offsets[this.length] = end
  }

  at(index: number): string {
    return this.bytes.toString('utf8', this.offsets[index], this.offsets[index + 1])
  }

  *[Symbol.iterator](): Generator<string> {
    for (let index = 0; index < this.length; index++) yield this.at(index)
  }
}
