// Reads lines in canonical form (see canonical-form.ts) as records and templates, without parsing JSON.
import { KernelReport } from '../../kernels/binding/abi.js'
import { startTask, type Wasm } from '../../kernels/binding/wasm.js'
import { WireRow, WireTemplateRow, WireTrait } from '../../kernels/binding/wire-abi.js'
import type { Header } from '../../model/header.js'
import { DedupError } from '../../util/errors.js'
import { fieldProblem } from '../faults.js'
import { HashCache } from '../records/hash-cache.js'
import { PACKED_ROW_AT, type Packer } from '../records/row-alignment.js'
import { appendRows } from '../records/scan.js'
import { aliasTable } from '../reference-table.js'
import { WireAlignment } from './wire-alignment.js'
import { WirePage, type WireSource } from './wire-page.js'
import { WireTemplate } from './wire-template.js'

/** The shortest canonical line is a template without alignments. */
const SHORTEST_LINE_BYTES = 40

export interface ScannedLines {
  text: Buffer
  alignments: WireAlignment[]
  templates: WireTemplate[]
  /** The number of lines scanned, including those that are not in canonical form. */
  lineCount: number
  recordCount: number
}

/**
 * The alignments and templates that it returns point into the buffer of the input text. That buffer
 * must come from `borrowBuffer`.
 */
export class FastReader implements Packer {
  private readonly source: WireSource

  constructor({ name, header }: { name: string; header: Header }) {
    this.source = {
      name,
      header,
      readGroups: new HashCache(),
      referenceNames: new HashCache(),
      libraries: new HashCache(),
      keyReferences: new HashCache(),
      otherLibraries: new Map(),
    }
  }

  pack(record: WireAlignment): string {
    return record.pack(WireRow.Bytes)
  }

  unpack(packed: string): WireAlignment {
    return new WireAlignment(
      new WirePage(Buffer.from(packed, 'latin1'), this.source),
      PACKED_ROW_AT,
    )
  }

  /** Scans text of any origin, and skips the lines that are not in canonical form. */
  readAny(text: Buffer, firstLine: number): ScannedLines {
    return this.scan(startTask(aliasTable(this.source.header)), text, false, (i) => firstLine + i)
  }

  /** Scans text that this program has already put in canonical form. Throws at an invalid line. */
  read(text: Buffer, lineNumbers: readonly number[] = []): ScannedLines {
    const wasm = startTask(aliasTable(this.source.header))
    const scanned = this.scan(wasm, text, true, (i) => lineNumbers[i])
    if (wasm.report(KernelReport.Consumed) === text.length) return scanned
    // The schemas have checked every other field, so the fault is in the CIGAR or the qualities.
    const at = wasm.report(KernelReport.FaultAt) + 1
    const value = wasm.bytes.toString('latin1', at, wasm.bytes.indexOf('"', at))
    const where = `${this.source.name}, line ${lineNumbers[scanned.lineCount]}`
    throw new DedupError(where, fieldProblem(wasm.report(KernelReport.Fault), value))
  }

  private scan(
    wasm: Wasm,
    text: Buffer,
    isChecked: boolean,
    lineNumberOf: (i: number) => number | undefined,
  ): ScannedLines {
    const at = wasm.copyIn(text)
    wasm.bytes[at + text.length] = 0
    const rowsAt = wasm.allocate(Math.ceil(text.length / SHORTEST_LINE_BYTES + 2) * WireRow.Bytes)
    const rowCount = wasm.kernels.scanWire(at, text.length, rowsAt, Number(isChecked))
    const length = rowCount * WireRow.Bytes
    const rows = appendRows(text, wasm.page.range(rowsAt, rowsAt + length))
    const page = new WirePage(rows.buffer, this.source, lineNumberOf)
    const alignments = []
    const templates = []
    for (let row = rows.at; row < rows.at + length; row += WireRow.Bytes) {
      if (!(page.word(row + WireRow.Traits) & WireTrait.Template)) {
        alignments.push(new WireAlignment(page, row))
        continue
      }
      const own = row
      const records = new Array<WireAlignment>(page.word(own + WireTemplateRow.AlignmentCount))
      for (let i = 0; i < records.length; i++) {
        records[i] = new WireAlignment(page, (row += WireRow.Bytes))
      }
      templates.push(new WireTemplate(page, own, records))
    }
    const lineCount = wasm.report(KernelReport.Lines)
    return { text, alignments, templates, lineCount, recordCount: rowCount - templates.length }
  }
}
