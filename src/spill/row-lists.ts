// Rows on their way to or from a worker thread.
import { withRoom } from '../io/buffer-pool.js'
import { Arena } from './arena.js'
import type { RowReader, RowSink, SpillRow } from './spill-row.js'

/** Whatever can take the rows of a list, one by one or all at once. */
export interface RowStore extends RowSink {
  addRows(rows: Uint8Array): void
}

/** Several lists of rows that a job fills, each for the store of that name on the main thread. */
export class RowLists<Name extends string> {
  readonly sinks: Record<Name, Arena>

  constructor(private readonly names: readonly Name[]) {
    this.sinks = this.each(() => new Arena(Infinity, 0))
  }

  clear(): void {
    for (const name of this.names) this.sinks[name].clear()
  }

  /**
   * Copies the lists into the buffer of `used`, after its bytes, so that one transfer moves all of
   * them to the main thread. `bytes` is that buffer, or a larger copy.
   */
  take(used: Uint8Array): { bytes: Buffer; lists: Record<Name, Uint8Array> } {
    let at = 8 * Math.ceil(used.length / 8)
    const bytes = withRoom(
      used,
      this.names.reduce((sum, name) => sum + this.sinks[name].used, at),
    )
    const lists = this.each((name) => {
      bytes.set(this.sinks[name].rows, at)
      const list = new Uint8Array(bytes.buffer, at, this.sinks[name].used)
      at += list.length
      return list
    })
    return { bytes, lists }
  }

  private each<Value>(make: (name: Name) => Value): Record<Name, Value> {
    return Object.fromEntries(this.names.map((name) => [name, make(name)])) as Record<Name, Value>
  }
}

export function addLists<Name extends string>(
  lists: Record<NoInfer<Name>, Uint8Array>,
  stores: Record<Name, Pick<RowStore, 'addRows'>>,
): void {
  for (const name of Object.keys(stores) as Name[]) {
    if (lists[name].length > 0) stores[name].addRows(lists[name])
  }
}

/** Cuts the rows of a reader into lists. */
export class RowGatherer {
  /** The list so far. */
  readonly rows = new Arena(Infinity, 0)
  /** The first row that is not yet in a list. */
  next: RowReader | undefined

  constructor(reader: RowReader | undefined) {
    this.next = reader
    this.advance()
  }

  advance(): void {
    if (!this.next?.next()) this.next = undefined
  }

  gatherWhile(test: (row: SpillRow) => boolean): void {
    for (; this.next && test(this.next); this.advance()) this.next.addTo(this.rows)
  }

  /** Returns a copy of the list, unless it is empty, and starts another. */
  take(): Uint8Array | undefined {
    const list = this.rows.used > 0 ? this.rows.rows.slice() : undefined
    this.rows.clear()
    return list
  }
}
