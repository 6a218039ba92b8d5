// What passes from stage to stage in a run on lines.
import type { WireAlignment } from '../formats/ndjson/wire-alignment.js'
import type { WireTemplate } from '../formats/ndjson/wire-template.js'
import type { Header } from '../model/header.js'
import type { EndLine, HeaderLine } from '../model/lines.js'

/** What is known of an input before its first record. */
export interface Start {
  /** The name of the input, for messages. */
  name: string
  header: Header
  /** Missing if the stream had no header line. Its `lines` are left empty, since `header` has them. */
  line: HeaderLine | undefined
}

/** Scanned lines. They point into `text`, a borrowed buffer that their last user returns. */
export interface LineBatch {
  alignments: WireAlignment[]
  templates: WireTemplate[]
  text: Buffer
}

/** A stage reads a stream of LineBatches, and writes a stream of text in borrowed buffers. */
export interface LineStream<Batch> extends Start {
  batches: AsyncIterable<Batch>
  /** Call this after the last batch. An end line proves that every stage so far has succeeded. */
  end(this: void): EndLine | undefined
}

/**
 * Whether a stream may have been truncated. Every stage writes the header first, so a stream that
 * has records but no header was filtered on purpose, and is not expected to have an end line.
 */
export function isCutShort(start: Start, end: EndLine | undefined, records: number): boolean {
  return end === undefined && (start.line !== undefined || records === 0)
}
