import type { Place } from '../../formats/bgzf/locator.js'
import type { RecordFormat, Scan } from '../../formats/records/scan.js'
import type { ByteReader } from '../../io/byte-reader.js'
import type { Header } from '../../model/header.js'
import type { Workers } from '../run/workers.js'

/** Whole, checked records in a borrowed buffer, which holds their rows too. */
export interface Chunk {
  bytes: Uint8Array
  scan: Scan
  place: Place
}

export interface RecordSource {
  format: RecordFormat
  header: Header
  chunks: AsyncIterable<Chunk>
}

export interface ReadContext {
  /** The input's, for messages. */
  name: string
  workers: Workers
  /** Keeps bytes read at `position` for a second pass. Returns where that pass will find them. */
  keep: (bytes: Buffer, position: number) => number
}

export type OpenRecords = (reader: ByteReader, context: ReadContext) => Promise<RecordSource>
