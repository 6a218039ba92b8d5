import { DedupError } from '../../errors.js'
import type { Message, Start } from '../../formats/message.js'
import { ALIGNMENTS_START, TEMPLATE_START } from '../../formats/ndjson/plain.js'
import { Skimmer, TemplateText } from '../../formats/ndjson/skim.js'
import { asBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import { writeValue } from '../../model/json.js'
import { LINE_TOO_LONG, MAX_WIRE_LINE_BYTES } from '../../model/limits.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import type { Follower } from './followers.js'
import type { Outlet } from './outlet.js'
import type { Mates } from './pairing.js'

/**
 * Gathers all the records of a template into one line, primaries first. The last record of the input
 * may belong to the first template, so nothing goes on before the end.
 */
export class LineOutlet implements Outlet {
  /** Pieces of lines, by template, in the order of their leads. */
  private readonly pieces: Sorter
  private readonly piece = new ChunkWriter()

  constructor(
    private readonly start: Start,
    budget: Budget,
  ) {
    this.pieces = new Sorter(budget)
  }

  /** A follower may turn out to be the first record of its template. */
  textOf(record: Alignment): string {
    record.writeLine(this.startLine(record).appendText('\t'))
    return asBuffer(this.piece.reuse()).toString('latin1')
  }

  addMates(name: Fingerprint, mates: Mates, isDropped: boolean): void {
    if (isDropped) return
    const piece = this.startLine(mates[0])
    mates[0].writeLine(piece)
    if (mates.length > 1) mates[1].writeLine(piece.appendText(','))
    this.pieces.add(mates[0].index, name.minor, piece.length).setBytes(piece.reuse())
  }

  addFollower({ lead, text, isFirst }: Follower): void {
    if (lead.isDropped) return
    const piece =
      isFirst && !lead.hasPrimary
        ? text.replace('\t', '')
        : `,${text.slice(text.indexOf('\t') + 1)}`
    this.pieces.add(lead.index, lead.name, piece.length).setText(0, piece)
  }

  take(release?: () => void): Message[] {
    release?.()
    return []
  }

  *rest(): Generator<Message> {
    const skimmer = new Skimmer(this.start)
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
            `${this.start.name}, the template of record ${major + 1}`,
            LINE_TOO_LONG,
          )
        }
      }
      text.appendText(']}\n')
      if (text.isFull || !hasRow) yield new TemplateText(text.take(), skimmer)
    }
    this.pieces.close()
  }

  private startLine({ stem }: Alignment): ChunkWriter {
    writeValue(this.piece.appendText(TEMPLATE_START), stem)
    return this.piece.appendText(ALIGNMENTS_START)
  }
}
