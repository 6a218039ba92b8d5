// Lines in plain form to records and templates.
import { DedupError } from '../../errors.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { Report, TemplateRow, WireRow, WireTrait } from '../abi.js'
import { fieldProblem } from '../faults.js'
import type { Start, Templates } from '../message.js'
import { ReadGroups } from '../records/read-groups.js'
import { appendRows } from '../records/scan.js'
import { startTask, type Wasm } from '../wasm.js'
import { WireAlignment, WirePage, type WireSource } from './wire-alignment.js'
import { WireTemplate } from './wire-template.js'

/** A template without alignments. */
const SHORTEST_LINE_BYTES = 40

export interface Skimmed {
  alignments: WireAlignment[]
  templates: WireTemplate[]
}

/** The items point into the buffer of the text, which must be a borrowed one. */
export class Skimmer {
  private readonly source: WireSource

  constructor({ name, header }: Start) {
    this.source = { name, header, readGroups: new ReadGroups(header) }
  }

  /** Takes any text. Returns nothing unless every line of it is plain. */
  tryPlain(text: Buffer, firstLine: number): Skimmed | undefined {
    return this.skim(startTask(), text, false, (i) => firstLine + i)
  }

  /** Takes text that this program put in plain form. */
  read(text: Buffer, lineNumbers: readonly number[] = []): Skimmed {
    const wasm = startTask()
    const skimmed = this.skim(wasm, text, true, (i) => lineNumbers[i])
    if (skimmed) return skimmed
    // zod has checked all but the CIGAR and the qualities.
    const at = wasm.report(Report.FaultAt) + 1
    const value = wasm.bytes.toString('latin1', at, wasm.bytes.indexOf('"', at))
    const where = `${this.source.name}, line ${lineNumbers[wasm.report(Report.Lines)]}`
    throw new DedupError(where, fieldProblem(wasm.report(Report.Fault), value))
  }

  private skim(
    wasm: Wasm,
    text: Buffer,
    isChecked: boolean,
    lineNumberOf: (i: number) => number | undefined,
  ): Skimmed | undefined {
    const at = wasm.copyIn(text)
    wasm.bytes[at + text.length] = 0
    const rowsAt = wasm.allocate(Math.ceil(text.length / SHORTEST_LINE_BYTES + 2) * WireRow.Bytes)
    const count = wasm.kernels.skimWire(at, text.length, rowsAt, Number(isChecked))
    if (wasm.report(Report.Consumed) < text.length) return undefined

    const rows = appendRows(text, wasm.slice({ at: rowsAt, length: count * WireRow.Bytes }))
    const page = new WirePage(rows.buffer, this.source)
    const skimmed: Skimmed = { alignments: [], templates: [] }
    for (let row = rows.at, line = 0; row < rows.at + count * WireRow.Bytes; row += WireRow.Bytes) {
      const lineNumber = lineNumberOf(line++)
      if (!(page.word(row + WireRow.Traits) & WireTrait.Template)) {
        skimmed.alignments.push(new WireAlignment(page, row, lineNumber))
        continue
      }
      const own = row
      const alignments = []
      for (let left = page.word(own + TemplateRow.AlignmentCount); left > 0; left--) {
        alignments.push(new WireAlignment(page, (row += WireRow.Bytes), lineNumber))
      }
      const template = new WireTemplate(page, own, alignments)
      if (!template.isValid) return undefined
      skimmed.templates.push(template)
    }
    return skimmed
  }
}

/** Template lines that a stage has made. If they are only written out, they are never skimmed. */
export class TemplateText implements Templates {
  readonly type = 'templates'
  private templates: WireTemplate[] | undefined

  /** `text` is in a borrowed buffer. */
  constructor(
    private readonly text: Buffer,
    private readonly skimmer: Skimmer,
  ) {}

  get items(): WireTemplate[] {
    return (this.templates ??= this.skimmer.read(this.text).templates)
  }

  /** The text, as long as no stage can have changed the items. */
  get untouched(): Buffer | undefined {
    return this.templates ? undefined : this.text
  }

  readonly release = (): void => returnBuffer(this.text)
}
