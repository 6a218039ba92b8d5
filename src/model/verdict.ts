import type { Alignment } from './alignment.js'
import type { OtherFields, Umi } from './lines.js'

/** What pick-best decided about one template. */
export interface Verdict {
  isDuplicate: boolean
  isOptical: boolean
  /** Whether a step left its whole set out. */
  isOmitted: boolean
  /** 0 for a template without a key. */
  setSize: number
  /**
   * The name of the template that a duplicate lost to, as JSON. Empty if the run keeps no names.
   */
  duplicateOf: string
  /** The set's ID for the DI tag. Present only for a pair in a set of two or more. */
  setId: number | undefined
  /** The molecule's ID, and for a duplex UMI the template's strand. */
  molecule: number
  strand: Umi['strand']
}

/** The verdict of a template that has no rival. `index` is that of its first record. */
export function verdictWithoutRival(
  index: number,
  hasKey: boolean,
  strand?: Umi['strand'],
): Verdict {
  return {
    isDuplicate: false,
    isOptical: false,
    isOmitted: false,
    setSize: hasKey ? 1 : 0,
    duplicateOf: '',
    setId: undefined,
    molecule: index,
    strand,
  }
}

/** A record on its way to the output. */
export interface WrittenRecord {
  /** The verdict of the record's template. */
  readonly verdict: Verdict
  /** Under --primary-only, this may be false although its template is a duplicate. */
  readonly isDuplicate: boolean
  readonly isPrimary: boolean
  /**
   * In a replay, reading this decodes a chunk of the input, so steps should read it only if needed.
   */
  readonly alignment: Alignment
  readonly otherFields: OtherFields | undefined
  /** The type of a tag that the record has. Without `evenIfUsual`, `i` and `Z` may be left out. */
  tagType(name: string, evenIfUsual: boolean): string | undefined
}
