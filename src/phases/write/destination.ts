import type { RecordFormat } from '../../formats/records/scan.js'
import type { Sink } from '../../io/output.js'
import type { Header } from '../../model/header.js'
import type { FloatStyle } from '../../util/floats.js'
import type { OutputSettings } from './output-format.js'
import type { Outgoing } from './render-task.js'

/** An output that is open, and waits for its records. */
export interface Destination {
  /** The format in which it takes records. */
  format: RecordFormat
  /** How to format floats when records are converted to SAM text for this output. */
  floats: FloatStyle
  /** Fails if records with this header cannot be written. Called before any record arrives. */
  checkHeader?(header: Header): Promise<void> | void
  write(outgoing: Outgoing): Promise<void>
}

/** What a format's writer is given. `name` is the output's, and `level` takes -u into account. */
export interface Target extends OutputSettings {
  sink: Sink
  name: string
}

/** How BAM output, and the BAM that becomes CRAM, take their records. */
export const AS_BAM = { format: 'bam', floats: 'exact' } as const
