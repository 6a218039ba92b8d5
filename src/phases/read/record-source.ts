import type { ChunkLocation } from '../../formats/bgzf/locator.js'
import type { Codec } from '../../formats/records/codec.js'
import type { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import type { InputLocation } from '../../io/input.js'
import type { Workers } from '../../run/workers.js'
import type { KeptInput } from './store/kept-input.js'

/** Whole, checked records, and where they can be read again. */
export interface Chunk {
  records: ScannedChunk
  location: ChunkLocation
}

export interface RecordSource {
  codec: Codec
  chunks: AsyncIterable<Chunk>
}

export interface ReadContext {
  /** The input's name, for messages. */
  name: string
  workers: Pick<Workers, 'inOrder'>
  /** Present if there will be a second pass. */
  kept?: KeptInput
  /** The caller takes only this many records, so a faulty record after them is not an error. */
  limit?: number
}

/** The options of sam-parse that say what to read. */
export interface InputSettings {
  input: InputLocation[]
  reference: string | undefined
  head: number | undefined
  region: string[]
}
