import { DedupError, type Problem } from '../../errors.js'
import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import type { ReadGroup } from '../../model/header.js'
import type { AlignmentLine, Annotation, Read, Strand } from '../../model/lines.js'
import { Fault, Row } from '../abi.js'
import { fieldProblem } from '../faults.js'
import type { Start } from '../message.js'
import { startTask, type Wasm } from '../wasm.js'
import { JsonLine } from './json.js'

interface Measures {
  leadingClip: number
  referenceLength: number
  trailingClip: number
  qualitySum: number
}

/** A record that came as JSON. The kernels that scan SAM work out its measures and its name. */
export class WireAlignment implements Alignment {
  readonly line: AlignmentLine
  private measures: Measures | undefined
  private knownStem: string | undefined

  constructor(
    private readonly json: JsonLine<AlignmentLine>,
    private readonly start: Start,
    private readonly lineNumber?: number,
  ) {
    this.line = json.value
  }

  get index(): number {
    return this.line.index
  }

  get flag(): number {
    return this.line.flag
  }

  get rname(): string {
    return this.line.rname
  }

  get pos(): number {
    return this.line.pos
  }

  get end(): number | null {
    return this.line.end ?? null
  }

  get fivePrime(): number | null {
    return this.line.fivePrime ?? null
  }

  get strand(): Strand {
    return this.line.strand!
  }

  get totalQuality(): number {
    return this.line.totalQuality!
  }

  get isPlaced(): boolean {
    return this.line.rname !== '*' && this.line.pos > 0 && this.line.cigar !== '*'
  }

  get leadingClip(): number {
    return this.measure().leadingClip
  }

  get referenceLength(): number {
    return this.measure().referenceLength
  }

  get trailingClip(): number {
    return this.measure().trailingClip
  }

  get qualitySum(): number {
    return this.measure().qualitySum
  }

  get stem(): string {
    if (this.knownStem === undefined) this.scanName(startTask())
    return this.knownStem!
  }

  get readGroup(): ReadGroup {
    return this.start.header.readGroup(this.line.tags.RG)
  }

  get view(): Read {
    return this.line as Read
  }

  annotate(annotation: Annotation): void {
    this.json.set(annotation)
  }

  identify(name: Fingerprint): void {
    const wasm = startTask()
    const at = this.scanName(wasm) + Row.Name
    name.set(wasm.word(at) | 0, wasm.word(at + 4) | 0, wasm.word(at + 8) | 0)
  }

  addReferenceTo(fingerprint: Fingerprint): void {
    fingerprint.addText(this.rname)
  }

  hasReferenceOf(other: Alignment): boolean {
    return this.rname === other.rname
  }

  /** The text is a slice that would keep its whole batch alive. */
  pack(): string {
    return Buffer.from(this.json.text, 'latin1').toString('latin1')
  }

  unpack(packed: string): Alignment {
    return new WireAlignment(new JsonLine<AlignmentLine>(undefined, packed), this.start)
  }

  toLine(): string {
    return this.json.text
  }

  refuse(problem: Problem): DedupError {
    const place = this.lineNumber ? `line ${this.lineNumber}` : `record ${this.index + 1}`
    return new DedupError(`${this.start.name}, ${place}`, problem)
  }

  private measure(): Measures {
    if (this.measures) return this.measures
    const wasm = startTask()
    const row = wasm.allocate(Row.Bytes)
    const { cigar, qual } = this.line
    if (!scanField(wasm, wasm.kernels.scanCigar, cigar, row)) {
      throw this.refuse(fieldProblem(Fault.Cigar, cigar))
    }
    if (!scanField(wasm, wasm.kernels.scanQualities, qual, row)) {
      throw this.refuse(fieldProblem(Fault.Qual, qual))
    }
    return (this.measures = {
      leadingClip: wasm.word(row + Row.LeadingClip),
      referenceLength: wasm.word(row + Row.ReferenceLength),
      trailingClip: wasm.word(row + Row.TrailingClip),
      qualitySum: wasm.word(row + Row.QualitySum),
    })
  }

  /** Returns the row. */
  private scanName(wasm: Wasm): number {
    const { qname, flag, tags } = this.line
    const row = wasm.allocate(Row.Bytes)
    const name = wasm.copyInField(qname)
    const group = wasm.copyInField(typeof tags.RG === 'string' ? tags.RG : '')
    wasm.kernels.identify(row, flag, name.at, name.length, group.at, group.length)
    const suffixLength = (name.length - wasm.bytes[row + Row.StemLength]) & 0xff
    this.knownStem = qname.slice(0, qname.length - suffixLength)
    return row
  }
}

/** Whether a kernel takes the whole of the text for one field. */
function scanField(
  wasm: Wasm,
  kernel: Wasm['kernels']['scanCigar'],
  text: string,
  row: number,
): boolean {
  const { at, length } = wasm.copyInField(text)
  return kernel(at, row) === at + length
}
