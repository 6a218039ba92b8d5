// The shapes that users see: the lines of the wire format, and what a plugin is given.

import type { StandardTags } from './standard-tags.js'

export const FORMAT_VERSION = 1

export type Strand = '+' | '-'

/** A float that is not finite is `null`, as JSON has it. */
export type TagValue = string | number | null | (number | null)[]

export interface SamFields {
  qname: string
  flag: number
  rname: string
  pos: number
  mapq: number
  cigar: string
  rnext: string
  pnext: number
  tlen: number
  seq: string
  qual: string
  tags: Record<string, TagValue | undefined>
}

/** What annotate-5p adds. Positions are 1-based, and `null` for an unmapped record. */
export interface Annotation {
  end: number | null
  fivePrime: number | null
  strand: Strand
  totalQuality: number
}

/** Fields that another program, such as jq, added to a line between two stages. */
export type OtherFields = Record<string, unknown>

/** `strand` is given for a duplex UMI, whose halves are then in the order of strand A (rule 14). */
export interface Umi {
  text: string
  strand?: 'A' | 'B'
}

/** For storing a UMI's strand as a number. */
export const UMI_STRANDS = [undefined, 'A', 'B'] as const

export interface HeaderLine {
  type: 'header'
  format: 1
  lines: string[]
  /** The name of sam-parse's input, unless that was a pipe. */
  source?: string
  /** For each stage, the options that affected the result, in command-line syntax. */
  options?: Record<string, string>
}

export interface AlignmentLine extends SamFields, Partial<Annotation> {
  type: 'alignment'
  index: number
  /** The order and SAM types of the tags, as in `NM:i XS:A ZB:B:c`. */
  tagTypes?: string
  /** The original text of numbers that the input wrote in a non-canonical form, by field or tag. */
  verbatim?: Record<string, string>
}

/** A number, or up to four compared in order. Higher wins. */
export type Score = number | readonly number[]

export interface TemplateLine {
  type: 'template'
  qname: string
  alignments: AlignmentLine[]
  library?: string
  dedupKey?: string | null
  endKeys?: string[]
  /** Present if `--tolerance` is above 0. */
  tolerance?: number
  /** `null` if the template has no UMI. */
  umi?: string | null
  umiStrand?: Umi['strand']
  score?: Score | null
  duplicate?: boolean
  setSize?: number
  duplicateOf?: string
}

/**
 * What `--unpaired drop` and `--filter` left out. `unmated` counts only the unmated reads that
 * `--unpaired drop` left out.
 */
export interface Dropped {
  templates: number
  records: number
  unmated: number
}

export interface EndLine {
  type: 'end'
  /** `false` if --head or --region took only a part of the input. */
  complete?: boolean
  dropped?: Dropped
  /** The templates that each filter left out, by the filter's text. */
  droppedBy?: Record<string, number>
  /** The templates for which a key plugin found nothing, if there were any. */
  missingKey?: number
}

export type Line = HeaderLine | AlignmentLine | TemplateLine | EndLine

/** A position on the flow cell, parsed from a read name. */
export interface Pixel {
  readonly tile: number
  readonly x: number
  readonly y: number
  /** Whether the read name has an eighth field, after tile, x and y. */
  readonly hasUmi: boolean
}

/** A primary, mapped record, as a plugin sees it. */
export interface Read extends Readonly<SamFields> {
  /** The types assume that a standard tag is present. Where it may not be, write `tags.NM ?? 0`. */
  readonly tags: SamFields['tags'] & StandardTags
  readonly index: number
  /** `rname`, or the name that it is an alias of. */
  readonly reference?: string
  readonly end: number
  readonly fivePrime: number
  readonly strand: Strand
  readonly totalQuality: number
  /** The sum of the base qualities of 15 and up. */
  readonly highQuality: number
}

/** A pair, lone read or unmated read, as a plugin sees it. Valid only during the call. */
export interface TemplateFields {
  readonly qname: string
  readonly library: string
  /** The `SM` of its read group. */
  readonly sample?: string
  readonly pixel?: Pixel
  /** One or two, in input order. */
  readonly reads: readonly Read[]
}

/** STARsolo writes `-` for a UMI that it could not find, and a UMI read that failed is all N. */
export function isNoUmi(text: string): boolean {
  return /^[N+_:-]*$/i.test(text)
}

/** Under `missing=equal`, the UMI of all the templates that have none. */
export const UNKNOWN_UMI = '*'
