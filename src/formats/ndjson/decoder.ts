// JSON values to messages, once they have passed the checks of the stage that they are for.
import * as z from 'zod/mini'
import { DedupError, type Problem, quote } from '../../errors.js'
import type { Alignment } from '../../model/alignment.js'
import { Header } from '../../model/header.js'
import type { AlignmentLine, EndLine, HeaderLine, TemplateLine } from '../../model/lines.js'
import type { Template } from '../../model/template.js'
import type { Message, Start } from '../message.js'
import { type Diet, DIETS, wrongInput } from './diets.js'
import { JsonLine } from './json.js'
import { ALIGNMENT_DEFAULTS, endSchema, headerSchema } from './schemas.js'
import type { Found } from './values.js'
import { WireAlignment } from './wire-alignment.js'
import { WireTemplate } from './wire-template.js'

type Fields = Record<string, unknown>

export class WireDecoder {
  private readonly alignmentSchema: z.ZodMiniType
  private readonly templateSchema: z.ZodMiniType | undefined
  private start: Start | undefined
  private hasEnded = false
  private lineNumber = 0
  private records = 0

  constructor(
    private readonly name: string,
    private readonly stage: keyof typeof DIETS,
  ) {
    const { alignment, template }: Diet = DIETS[stage]
    this.alignmentSchema = z.compile(alignment)
    this.templateSchema = template && z.compile(template)
  }

  decode(values: readonly Found[]): Message[] {
    const messages: Message[] = []
    const alignments: Alignment[] = []
    const templates: Template[] = []
    let end: EndLine | undefined
    for (const { value, text, lineNumber } of values) {
      this.lineNumber = lineNumber
      const line = this.checkPlace(value)
      if (this.start === undefined) messages.push(this.open(line))
      if (line.type === 'alignment') alignments.push(this.alignment(line, text))
      else if (line.type === 'template') templates.push(this.template(line, text))
      else if (line.type === 'end') end = this.check<EndLine>(endSchema, line)
    }
    if (alignments.length > 0) messages.push({ type: 'alignments', items: alignments })
    if (templates.length > 0) messages.push({ type: 'templates', items: templates })
    return end ? [...messages, { type: 'end', line: end }] : messages
  }

  /** Even an empty stream starts. */
  finish(): Message[] {
    return this.start ? [] : [this.open({})]
  }

  private open(first: Fields): Start {
    const line = first.type === 'header' ? this.check<HeaderLine>(headerSchema, first) : undefined
    return (this.start = { type: 'start', name: this.name, header: new Header(line?.lines), line })
  }

  private checkPlace(value: unknown): Fields {
    const line = (value ?? {}) as Fields
    const problem = wrongInput(this.stage, line)
    if (problem) throw this.refuse(problem)
    if (this.hasEnded || (line.type === 'header' && this.start)) {
      throw this.refuse({
        cause: this.hasEnded
          ? 'the stream goes on after its end line'
          : 'a header line comes after other lines',
        remedy:
          'Keep the header first and the end last. To join inputs, use samtools merge before sam-parse.',
      })
    }
    this.hasEnded = line.type === 'end'
    return line
  }

  private alignment(line: Fields, text: string | undefined): Alignment {
    const json = new JsonLine(
      line as unknown as AlignmentLine,
      this.complete(line) ? undefined : text,
    )
    return new WireAlignment(json, this.start!, this.lineNumber)
  }

  private template(line: Fields, text: string | undefined): Template {
    const value = this.check<TemplateLine>(this.templateSchema!, line)
    for (let i = 0; i < value.alignments.length; i++) {
      if (this.complete(value.alignments[i], `.alignments[${i}]`)) text = undefined
    }
    return new WireTemplate(new JsonLine(value, text), this.start!, this.lineNumber)
  }

  /** Checks a record. Returns true if it had to fill in fields that were left out. */
  private complete(record: unknown, path = ''): boolean {
    const index = this.records++
    if (z.validate(this.alignmentSchema, record)) return false
    if (typeof record === 'object' && record !== null) {
      Object.assign(record, { index, ...ALIGNMENT_DEFAULTS, tags: {} }, { ...(record as object) })
    }
    this.check(this.alignmentSchema, record, path)
    return true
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
