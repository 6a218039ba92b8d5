import type { ChunkLocation } from '../../../formats/bgzf/locator.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import type { InputFile } from '../../../io/input.js'
import type { TempFile } from '../../../spill/temp-file.js'
import { DedupError } from '../../../util/errors.js'

/** A range of complete records that the second pass can read on its own. */
export interface Span extends ChunkLocation {
  count: number
}

/** What to do with the records of a span. */
export interface Edits {
  /** An Action for each record. */
  actions: Uint8Array
  /** If any tags change, a line of changes for each record. See formats/records/tag-changes.ts. */
  tagChanges?: Uint8Array
}

/**
 * Where the first pass found each span of records, so that a later pass can read the same ones
 * again.
 */
export class Replay {
  readonly spans: Span[] = []
  recordCount = 0

  /** `store` is the input file itself, or for a pipe the temp file that it was copied to. */
  constructor(
    readonly name: string,
    readonly format: RecordFormat,
    private readonly store: InputFile | TempFile,
  ) {}

  get fd(): number {
    return this.store.fd
  }

  add(place: ChunkLocation, count: number): void {
    this.spans.push({ ...place, count })
    this.recordCount += count
  }

  checkUnchanged(): void {
    if ('hasChanged' in this.store && this.store.hasChanged()) throw changedInput(this.name)
  }
}

export function changedInput(name: string): DedupError {
  return new DedupError(name, {
    cause: 'the input changed between the two passes',
    remedy: 'Wait until whatever writes it has finished, then run again.',
  })
}
