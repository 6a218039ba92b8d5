import type { ChunkLocation } from '../../formats/bgzf/locator.js'
import type { RecordFormat, Scan } from '../../formats/records/scan.js'
import type { ByteReader } from '../../io/byte-reader.js'
import type { InputLocation } from '../../io/input.js'
import type { Header } from '../../model/header.js'
import type { Workers } from '../../run/workers.js'
import type { KeptInput } from './store/kept-input.js'

/** Whole, checked records in a borrowed buffer, which holds their rows too. */
export interface Chunk {
  bytes: Uint8Array
  scan: Scan
  place: ChunkLocation
}

export interface RecordSource {
  format: RecordFormat
  header: Header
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

export type OpenRecords = (reader: ByteReader, context: ReadContext) => Promise<RecordSource>
