import type { AlignmentLine, Read, Strand } from '../../model/lines.js'
import type { RowAlignment } from './row-alignment.js'

/** A raw record as a plugin sees it. A plugin pays only for the fields that it reads. */
export class ReadView implements Read {
  private line: AlignmentLine | undefined = undefined
  private qualities: string | undefined = undefined
  private knownTags: Read['tags'] | undefined = undefined

  constructor(private readonly alignment: RowAlignment) {}

  get type(): 'alignment' {
    return 'alignment'
  }

  get index(): number {
    return this.alignment.index
  }

  get qname(): string {
    return this.alignment.qname
  }

  get flag(): number {
    return this.alignment.flag
  }

  get rname(): string {
    return this.alignment.rname
  }

  get pos(): number {
    return this.alignment.pos
  }

  get mapq(): number {
    return this.alignment.mapq
  }

  get cigar(): string {
    return this.toJSON().cigar
  }

  get rnext(): string {
    return this.toJSON().rnext
  }

  get pnext(): number {
    return this.toJSON().pnext
  }

  get tlen(): number {
    return this.toJSON().tlen
  }

  get seq(): string {
    return this.toJSON().seq
  }

  get qual(): string {
    return (this.qualities ??= this.alignment.qual)
  }

  get tags(): Read['tags'] {
    return (this.knownTags ??= this.alignment.tags)
  }

  get tagTypes(): string | undefined {
    return this.toJSON().tagTypes
  }

  get end(): number {
    return this.alignment.end!
  }

  get fivePrime(): number {
    return this.alignment.fivePrime!
  }

  get strand(): Strand {
    return this.alignment.strand
  }

  get totalQuality(): number {
    return this.alignment.totalQuality
  }

  toJSON(): AlignmentLine {
    return (this.line ??= this.alignment.decode())
  }
}
