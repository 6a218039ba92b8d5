// Lines in plain form to records and templates.
import { Report, TemplateRow, WireRow, WireTrait } from '../../kernels/binding/abi.js'
import { type ReferenceTable, startTask, type Wasm } from '../../kernels/binding/wasm.js'
import type { Header } from '../../model/header.js'
import { DedupError } from '../../util/errors.js'
import { fieldProblem } from '../faults.js'
import { ReadGroups } from '../records/read-groups.js'
import type { Packer } from '../records/row-alignment.js'
import { appendRows } from '../records/scan.js'
import { References } from '../references.js'
import { WireAlignment, WirePage, type WireSource } from './wire-alignment.js'
import { WireTemplate } from './wire-template.js'

/** A template without alignments. */
const SHORTEST_LINE_BYTES = 40

export interface ScannedLines {
  alignments: WireAlignment[]
  templates: WireTemplate[]
}

/** The items point into the buffer of the text, which must be a borrowed one. */
export class FastReader implements Packer {
  private readonly source: WireSource
  private readonly aliases: ReferenceTable | undefined

  constructor({ name, header }: { name: string; header: Header }) {
    this.source = { name, header, readGroups: new ReadGroups(header) }
    this.aliases = new References(header).aliasTable
  }

  pack(record: WireAlignment): string {
    return record.pack()
  }

  unpack(packed: string): WireAlignment {
    return new WireAlignment(new WirePage(Buffer.from(packed, 'latin1'), this.source), 0)
  }

  /** Takes any text. Returns nothing unless every line of it is plain. */
  tryPlain(text: Buffer, firstLine: number): ScannedLines | undefined {
    return this.scan(startTask(this.aliases), text, false, (i) => firstLine + i)
  }

  /** Takes text that this program put in plain form. */
  read(text: Buffer, lineNumbers: readonly number[] = []): ScannedLines {
    const wasm = startTask(this.aliases)
    const scanned = this.scan(wasm, text, true, (i) => lineNumbers[i])
    if (scanned) return scanned
    // zod has checked all but the CIGAR and the qualities.
    const at = wasm.report(Report.FaultAt) + 1
    const value = wasm.bytes.toString('latin1', at, wasm.bytes.indexOf('"', at))
    const where = `${this.source.name}, line ${lineNumbers[wasm.report(Report.Lines)]}`
    throw new DedupError(where, fieldProblem(wasm.report(Report.Fault), value))
  }

  private scan(
    wasm: Wasm,
    text: Buffer,
    isChecked: boolean,
    lineNumberOf: (i: number) => number | undefined,
  ): ScannedLines | undefined {
    const at = wasm.copyIn(text)
    wasm.bytes[at + text.length] = 0
    const rowsAt = wasm.allocate(Math.ceil(text.length / SHORTEST_LINE_BYTES + 2) * WireRow.Bytes)
    const count = wasm.kernels.scanWire(at, text.length, rowsAt, Number(isChecked))
    if (wasm.report(Report.Consumed) < text.length) return undefined

    const rows = appendRows(text, wasm.slice({ at: rowsAt, length: count * WireRow.Bytes }))
    const page = new WirePage(rows.buffer, this.source)
    const scanned: ScannedLines = { alignments: [], templates: [] }
    for (let row = rows.at, line = 0; row < rows.at + count * WireRow.Bytes; row += WireRow.Bytes) {
      const lineNumber = lineNumberOf(line++)
      if (!(page.word(row + WireRow.Traits) & WireTrait.Template)) {
        scanned.alignments.push(new WireAlignment(page, row, lineNumber))
        continue
      }
      const own = row
      const alignments = []
      for (let left = page.word(own + TemplateRow.AlignmentCount); left > 0; left--) {
        alignments.push(new WireAlignment(page, (row += WireRow.Bytes), lineNumber))
      }
      const template = new WireTemplate(page, own, alignments)
      if (!template.isValid) return undefined
      scanned.templates.push(template)
    }
    return scanned
  }
}
