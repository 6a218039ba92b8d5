// Checks lines for the stage that reads them, and turns them into batches.
import * as z from 'zod/mini'
import { canonicalAlignment, canonicalTemplate } from '../../../formats/ndjson/canonical-form.js'
import { FastReader, type ScannedLines } from '../../../formats/ndjson/fast-reader.js'
import type { Found } from '../../../formats/ndjson/general-reader.js'
import {
  ALIGNMENT_DEFAULTS,
  alignmentSchema,
  annotatedSchema,
  endSchema,
  headerSchema,
  keySchema,
  printableSchema,
  templateSchema,
} from '../../../formats/ndjson/schemas.js'
import { ChunkWriter } from '../../../io/chunk-writer.js'
import { Header } from '../../../model/header.js'
import type { AlignmentLine, EndLine, HeaderLine, TemplateLine } from '../../../model/lines.js'
import type { Start } from '../../../run/line-stream.js'
import { DedupError, type Problem, quote } from '../../../util/errors.js'
import { type Accepted, suits, wrongInput } from './accepted-lines.js'

/** Has one of these. A stream has its start, then batches, and then perhaps an end line. */
export interface Decoded {
  start?: Start
  batch?: ScannedLines
  end?: EndLine
}

type Fields = Record<string, unknown>

/** A line in canonical form (see canonical-form.ts), from a chunk that has other lines too. */
export interface CanonicalLine {
  /** Its bytes, decoded as Latin-1. */
  text: string
  records: number
  lineNumber: number
}

export class WireDecoder {
  private readonly alignmentSchema: z.ZodMiniType
  private readonly fieldsSchema: z.ZodMiniType | undefined
  /** Made at the first line, since it needs the header. */
  private fastReader: FastReader | undefined
  private hasEnded = false
  private lineNumber = 0
  private records = 0

  constructor(
    private readonly name: string,
    private readonly accepted: Accepted,
  ) {
    const { takes } = accepted
    // Only sam-write takes both alignments and keyed templates. Its records must be valid as SAM.
    const unannotated = takes.includes('keyed') ? printableSchema : alignmentSchema
    this.alignmentSchema = z.compile(takes[0] === 'alignment' ? unannotated : annotatedSchema)
    this.fieldsSchema = takes[0] === 'keyed' ? z.compile(keySchema) : undefined
  }

  /** Finds the canonical lines of a borrowed chunk. Returns none if any is of the wrong kind. */
  scan(text: Buffer, firstLine: number): ScannedLines {
    const reader = this.fastReader ?? new FastReader({ name: this.name, header: new Header() })
    const scanned = reader.readAny(text, firstLine)
    return suits(this.accepted, scanned) ? scanned : { ...scanned, alignments: [], templates: [] }
  }

  /** The fast path: if every line of a chunk is canonical, counts its records and returns true. */
  takesWhole({ alignments, templates, lineCount, recordCount }: ScannedLines): boolean {
    const isOpen = this.fastReader !== undefined && !this.hasEnded
    if (!isOpen || alignments.length + templates.length < lineCount) return false
    this.records += recordCount
    return true
  }

  decode(lines: readonly (Found | CanonicalLine)[]): Decoded[] {
    const decoded: Decoded[] = []
    const plain = new ChunkWriter()
    const lineNumbers: number[] = []
    let end: EndLine | undefined
    for (const found of lines) {
      this.lineNumber = found.lineNumber
      const line = 'text' in found ? {} : this.checkKind(found.value)
      this.checkPlace(line)
      if (this.fastReader === undefined) decoded.push({ start: this.open(line) })
      if (line.type === 'end') end = this.check<EndLine>(endSchema, line)
      else if (line.type !== 'header') {
        if ('text' in found) this.records += found.records
        plain.appendText('text' in found ? found.text : this.makeCanonical(line)).appendText('\n')
        lineNumbers.push(found.lineNumber)
      }
    }
    if (plain.length > 0) decoded.push({ batch: this.fastReader!.read(plain.take(), lineNumbers) })
    return end ? [...decoded, { end }] : decoded
  }

  /** An empty stream still needs its start. */
  finish(): Decoded[] {
    return this.fastReader ? [] : [{ start: this.open({}) }]
  }

  private open(first: Fields): Start {
    const line = first.type === 'header' ? this.check<HeaderLine>(headerSchema, first) : undefined
    const header = new Header(line?.lines)
    const start = { name: this.name, header, line: line && { ...line, lines: [] } }
    this.fastReader = new FastReader(start)
    return start
  }

  private checkKind(value: unknown): Fields {
    const line = (value ?? {}) as Fields
    const problem = wrongInput(this.accepted, line)
    if (problem) throw this.refuse(problem)
    return line
  }

  private checkPlace(line: Fields): void {
    if (this.hasEnded || (line.type === 'header' && this.fastReader)) {
      throw this.refuse({
        cause: this.hasEnded
          ? 'the stream goes on after its end line'
          : 'a header line comes after other lines',
        remedy:
          'Keep the header first and the end last. To join inputs, use samtools merge before sam-parse.',
      })
    }
    this.hasEnded = line.type === 'end'
  }

  private makeCanonical(line: Fields): string {
    if (line.type === 'alignment') return canonicalAlignment(this.alignment(line))
    if (this.fieldsSchema) this.check(this.fieldsSchema, line)
    const template = this.check<TemplateLine>(templateSchema, line)
    const alignments = template.alignments.map((record, i) =>
      this.alignment(record, `.alignments[${i}]`),
    )
    return canonicalTemplate({ ...template, alignments })
  }

  /** Checks a record, and fills in the fields that it may leave out. */
  private alignment(record: unknown, path = ''): AlignmentLine {
    const index = this.records++
    if (z.validate(this.alignmentSchema, record)) return record as AlignmentLine
    const isObject = typeof record === 'object' && record !== null
    return this.check(
      this.alignmentSchema,
      isObject ? { index, ...ALIGNMENT_DEFAULTS, ...(record as Fields) } : record,
      path,
    )
  }

  private check<Line>(schema: z.ZodMiniType, value: unknown, prefix = ''): Line {
    if (z.validate(schema, value)) return value as Line
    const [{ path, message }] = z.safeParse(schema, value).error!.issues
    const found = path.reduce<unknown>((part, key) => (part as Fields)[key as string], value)
    const field =
      prefix +
      path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('')
    throw this.refuse({
      cause: `bad ${field}: expected ${message}, found ${describe(found)}`,
      remedy:
        'Correct the step that wrote or edited this line. The manual page sam-dedup-wire(5) lists the fields.',
    })
  }

  private refuse(problem: Problem): DedupError {
    return new DedupError(`${this.name}, line ${this.lineNumber}`, problem)
  }
}

function describe(value: unknown): string {
  if (value === undefined) return 'nothing'
  if (typeof value === 'string') return quote(value)
  if (typeof value !== 'object' || value === null) return `${value as number}`
  return Array.isArray(value) ? 'an array' : 'an object'
}
