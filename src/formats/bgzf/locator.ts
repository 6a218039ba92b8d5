import type { Block } from './block.js'

/** Where some content lies in a file, and a checksum of the file's bytes there. */
export interface ChunkLocation {
  offset: number
  length: number
  /** Once those bytes are inflated, the content starts at `skip` and has `size` bytes. */
  skip: number
  size: number
  checksum: number
  /** For SAM: the bytes are one Brotli stream of the text, and the checksum is that of the text. */
  isCompressed?: boolean
}

interface Located {
  offset: number
  length: number
  size: number
  checksum: number
}

/**
 * Tracks the position in a BGZF file's inflated content as it is consumed, and reports which blocks
 * hold each range of it.
 */
export class Locator {
  private blocks: Located[] = []
  private skip = 0

  /**
   * `offset` is the position of the blocks in the file. Each block has its own checksum, because a
   * block can belong to two chunks.
   */
  add(blocks: readonly Block[], checksums: readonly number[], offset: number): void {
    blocks.forEach(({ start, end, size }, i) => {
      this.blocks.push({
        offset: offset + start,
        length: end - start,
        size,
        checksum: checksums[i],
      })
    })
  }

  /** Consumes the next `size` bytes of content and returns their ChunkLocation. `size` must be above 0. */
  take(size: number): ChunkLocation {
    const location = {
      offset: this.blocks[0].offset,
      length: 0,
      skip: this.skip,
      size,
      checksum: 0,
    }
    let left = this.skip + size
    let count = 0
    for (; left > 0; count++) {
      location.length += this.blocks[count].length
      location.checksum += this.blocks[count].checksum
      left -= this.blocks[count].size
    }
    this.skip = left < 0 ? this.blocks[--count].size + left : 0
    this.blocks = this.blocks.slice(count)
    return location
  }
}
