import { DedupError, quote } from '../../errors.js'
import type { Message, Start } from '../../formats/message.js'
import { stringify } from '../../formats/ndjson/json.js'
import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import { LINE_TOO_LONG, MAX_WIRE_LINE_BYTES } from '../../model/limits.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { inBatches } from '../plumbing/batches.js'
import type { Follower } from './followers.js'
import type { Outlet } from './outlet.js'
import type { Mates } from './pairing.js'

const TEXT_AT = 8

/**
 * Gathers all the records of a template into one line. The last record of the input may belong to
 * the first template, so nothing goes on before the end.
 */
export class LineOutlet implements Outlet {
  /** By template, in the order of their leads. A row is an index, a name, a tab and a line. */
  private readonly records: Sorter

  constructor(
    private readonly start: Start,
    budget: Budget,
  ) {
    this.records = new Sorter(budget)
  }

  textOf(record: Alignment): string {
    return `${stringify(record.stem)}\t${record.toLine()}`
  }

  addMates(name: Fingerprint, mates: Mates, isDropped: boolean): void {
    if (isDropped) return
    this.add(mates[0].index, name.minor, mates[0].index, this.textOf(mates[0]))
    if (mates.length > 1)
      this.add(mates[0].index, name.minor, mates[1].index, `\t${mates[1].toLine()}`)
  }

  addFollower({ lead, index, text }: Follower): void {
    if (!lead.isDropped) this.add(lead.index, lead.name, index, text)
  }

  take(release?: () => void): Message[] {
    release?.()
    return []
  }

  rest(): Iterable<Message> {
    return inBatches(this.lines(), this.start)
  }

  private add(lead: number, name: number, index: number, text: string): void {
    this.records
      .add(lead, name, TEXT_AT + text.length)
      .setDouble(0, index)
      .setText(TEXT_AT, text)
  }

  private *lines(): Generator<string> {
    const rows = this.records.read()
    for (let hasRow = rows.next(); hasRow;) {
      const { major, minor } = rows
      const records: { index: number; line: string }[] = []
      let name: string | undefined
      for (
        let bytes = 0;
        hasRow && rows.major === major && rows.minor === minor;
        hasRow = rows.next()
      ) {
        const text = rows.text(TEXT_AT)
        const tab = text.indexOf('\t')
        name ??= text.slice(0, tab)
        records.push({ index: rows.double(0), line: text.slice(tab + 1) })
        if ((bytes += text.length) > MAX_WIRE_LINE_BYTES) {
          throw new DedupError(
            `${this.start.name}, template ${quote(JSON.parse(name) as string)}`,
            LINE_TOO_LONG,
          )
        }
      }
      if (records.length > 2 || records[0].index > records.at(-1)!.index)
        records.sort((a, b) => a.index - b.index)
      yield `{"type":"template","qname":${name},"alignments":[${records.map(({ line }) => line).join()}]}`
    }
    this.records.clear()
  }
}
