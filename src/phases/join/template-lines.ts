import { ALIGNMENTS_START, TEMPLATE_START } from '../../formats/ndjson/canonical-form.js'
import type { WireAlignment } from '../../formats/ndjson/wire-alignment.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Progress } from '../../run/progress.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { COMPRESSED } from '../../spill/storage.js'
import { DedupError } from '../../util/errors.js'
import type { Fingerprint } from '../../util/fingerprint.js'
import { LINE_TOO_LONG, MAX_WIRE_LINE_BYTES } from '../../util/limits.js'
import type { TemplateSink } from './joiner.js'
import type { LinkedRecord } from './non-primary-records.js'

/**
 * Gathers all the records of a template into one line, primaries first. The last record of the
 * input may belong to the first template, so no line can be written before the input has ended.
 */
export class TemplateLines implements TemplateSink {
  /** Fragments of template lines, keyed by the template's index and the hash of its name. */
  private readonly pieces: Sorter
  private readonly piece = new ChunkWriter()
  private lastIndex = 0

  constructor(
    private readonly inputName: string,
    budget: Budget,
  ) {
    this.pieces = new Sorter(budget, COMPRESSED)
  }

  /**
   * Returns the opening text of a template line, a tab, and the record's JSON. The opening is used
   * only if this record turns out to be the first of its template.
   */
  holdNonPrimary(record: WireAlignment): string {
    record.writeLine(this.startLine(record).appendText('\t'))
    return this.piece.takeText()
  }

  addPrimaries(mates: readonly WireAlignment[], name: Fingerprint): string {
    this.lastIndex = Math.max(this.lastIndex, mates[0].index)
    const piece = this.startLine(mates[0])
    mates[0].writeLine(piece)
    if (mates.length > 1) mates[1].writeLine(piece.appendText(','))
    this.pieces.add(mates[0].index, name.minor, piece.length).setBytes(piece.reuse())
    return ''
  }

  addNonPrimary({ text, startsTemplate, templateIndex, nameHash }: LinkedRecord): void {
    const piece = startsTemplate ? text.replace('\t', '') : `,${text.slice(text.indexOf('\t') + 1)}`
    this.pieces.add(templateIndex, nameHash, piece.length).setText(0, piece)
  }

  namesOf(indexes: number[]): string[] {
    const names: string[] = []
    for (const rows = this.pieces.read(); names.length < indexes.length && rows.next();) {
      const piece = rows.major === indexes[names.length] ? rows.text(0) : ''
      if (!piece.startsWith(TEMPLATE_START)) continue
      names.push(
        JSON.parse(piece.slice(TEMPLATE_START.length, piece.indexOf(ALIGNMENTS_START))) as string,
      )
    }
    return names
  }

  /** Yields the lines in order of template index. Nothing may be added afterwards. */
  *batches(progress: Progress): Generator<Buffer> {
    progress.begin('writing templates', this.lastIndex)
    const text = new ChunkWriter()
    const rows = this.pieces.read()
    for (let hasRow = rows.next(); hasRow;) {
      const { major, minor } = rows
      for (
        const start = text.length;
        hasRow && rows.major === major && rows.minor === minor;
        hasRow = rows.next()
      ) {
        text.append(rows.payload())
        if (text.length - start > MAX_WIRE_LINE_BYTES) {
          throw new DedupError(
            `${this.inputName}, the template of record ${major + 1}`,
            LINE_TOO_LONG,
          )
        }
      }
      text.appendText(']}\n')
      if (hasRow && !text.isFull) continue
      progress.update(major)
      yield text.take()
    }
    this.pieces.close()
  }

  private startLine({ templateName }: WireAlignment): ChunkWriter {
    this.piece.appendText(TEMPLATE_START).appendJson(templateName)
    return this.piece.appendText(ALIGNMENTS_START)
  }
}
