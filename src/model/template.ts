import { type Alignment, hasMappedMate, isRead, type ReadAlignment } from './alignment.js'
import { combineEdits, type Edit } from './edit.js'
import { Flag } from './flags.js'
import type { Library, ReadGroup } from './header.js'
import type { DedupKey } from './key.js'
import type { OtherFields, Pixel, Umi } from './lines.js'

export type TemplateKind = 'pair' | 'lone' | 'unmated' | 'readless'

/**
 * The records of one name. Steps see only the primary ones; the others inherit the template's
 * verdict (rule 8).
 */
export interface Template {
  readonly qname: string
  /** The index of its first primary record, or of its first record if it has no primary. */
  readonly index: number
  readonly readGroup: ReadGroup
  readonly primaries: readonly Alignment[]
  /** The primaries that are mapped. */
  readonly reads: readonly ReadAlignment[]
  /** Set by dedup-key. */
  readonly library: Library | undefined
  /** Set by dedup-key. `null` if the template is in no set. */
  readonly key: DedupKey | null
  /** `undefined` if no UMI was looked for, and `null` if none was found. */
  readonly umi: Umi | null | undefined
  /** Under a duplex UMI, its strand (rule 14). A template may have one although it has no UMI. */
  readonly umiStrand: Umi['strand']
  /** Whether its line came with a `score`. */
  readonly hasScore: boolean
  readonly otherFields: OtherFields | undefined

  /** If `umi` is omitted, the template keeps any UMI that its NDJSON line had. */
  assign(library: Library, key: DedupKey | null, umi?: Umi | null, umiStrand?: Umi['strand']): void
  /** Changes the secondary and supplementary records of read 1 or of read 2. */
  changeOtherRecords(segment: Segment, edit: Edit): void
}

/** 0 for read 1 or a single-end read, and 1 for read 2. */
export type Segment = 0 | 1

export function segmentOf(flag: number): Segment {
  return flag & Flag.Paired && flag & Flag.Last ? 1 : 0
}

/** What a template without a primary record takes from its first record. */
export type FirstRecord = Pick<Alignment, 'templateName' | 'index' | 'readGroup'>

/** A template that was joined from SAM or BAM records. WireTemplate is one that came as a line. */
export class JoinedTemplate implements Template {
  readonly reads: readonly ReadAlignment[]
  readonly hasScore = false
  readonly otherFields = undefined
  library: Library | undefined = undefined
  key: DedupKey | null = null
  umi: Umi | null | undefined = undefined
  umiStrand: Umi['strand'] = undefined
  /** By segment, the edits that its secondary and supplementary records are to get. */
  otherEdits: (Edit | undefined)[] | undefined = undefined

  constructor(
    readonly primaries: readonly Alignment[],
    private readonly first: FirstRecord = primaries[0],
  ) {
    this.reads = readsOf(primaries)
  }

  get qname(): string {
    return this.first.templateName
  }

  get index(): number {
    return this.first.index
  }

  get readGroup(): ReadGroup {
    return this.first.readGroup
  }

  assign(library: Library, key: DedupKey | null, umi?: Umi | null, umiStrand = umi?.strand): void {
    this.library = library
    this.key = key
    this.umi = umi
    this.umiStrand = umiStrand
  }

  changeOtherRecords(segment: Segment, edit: Edit): void {
    const edits = (this.otherEdits ??= [undefined, undefined])
    edits[segment] = combineEdits(edits[segment], edit)
  }
}

export function readsOf(alignments: readonly Alignment[]): readonly ReadAlignment[] {
  return alignments.every(isRead) ? alignments : alignments.filter(isRead)
}

/** Rules 3 and 7. */
export function kindOf({ reads, primaries }: Template): TemplateKind {
  if (reads.length !== 1) return reads.length === 0 ? 'readless' : 'pair'
  return isUnmated(primaries) ? 'unmated' : 'lone'
}

/** Whether these primaries are one read, which says where its mapped mate lies (rule 7). */
export function isUnmated(primaries: readonly Alignment[]): boolean {
  const read = primaries[0]
  return primaries.length === 1 && isRead(read) && hasMappedMate(read.flag) && read.rnext !== '*'
}

/** Whether a template that has a key competes with the others of that key (rules 7 and 13). */
export function isInSet({ umi }: Template, kind: TemplateKind): boolean {
  return umi !== null && kind !== 'unmated'
}

/** Returns a template's position on the flow cell. The template must have at least one read. */
export type PixelReader = (template: Template) => Pixel | undefined

/** Reads the position from the fields of an Illumina or Element read name. */
export function pixelInName({ reads }: Template): Pixel | undefined {
  return reads[0].pixel
}
