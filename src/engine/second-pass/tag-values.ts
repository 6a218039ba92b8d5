import { Label } from '../../kernels/binding/abi.js'
import type { Budget } from '../../spill/budget.js'
import type { RowReader } from '../../spill/row.js'
import { Sorter } from '../../spill/sorter.js'
import type { Verdict } from '../run/verdicts.js'

/** The minor key of a row. */
const enum Kind {
  Label,
  /** Holds the index of a record that takes the MI of this one. */
  Follower,
}

const FOLLOWER_BYTES = 8

type Values = Pick<Verdict, 'setSize' | 'setId' | 'molecule' | 'strand'>

/**
 * The values of DS, DI and MI by record index. A record that is given none has no DS or DI, and its
 * own index for MI. Of two labels for one record, the later counts.
 */
export class Labels {
  private readonly rows: Sorter
  private readonly inherited: Sorter
  private hasFollowers = false

  constructor(budget: Budget) {
    this.rows = new Sorter(budget.share(7 / 8))
    this.inherited = new Sorter(budget.share(1 / 8))
  }

  add(index: number, { setSize, setId, molecule, strand }: Values): void {
    this.rows
      .add(index, Kind.Label, Label.Bytes)
      .setInt(Label.SetSize, setId === undefined ? 0 : setSize)
      .setInt(Label.SetId, setId ?? 0)
      .setDouble(Label.Molecule, molecule)
      .setInt(Label.Strand, strand?.charCodeAt(0) ?? 0)
  }

  /** Gives a record the MI of its lead. */
  follow(index: number, lead: number): void {
    this.rows.add(lead, Kind.Follower, FOLLOWER_BYTES).setDouble(0, index)
    this.hasFollowers = true
  }

  /** Ends the adding. */
  close(): void {
    if (!this.hasFollowers) return
    let [lead, molecule, strand] = [-1, 0, 0]
    for (const row = this.rows.read(); row.next(); lead = row.major) {
      if (row.major !== lead) [molecule, strand] = [row.major, 0]
      if (row.minor === Kind.Label) {
        molecule = row.double(Label.Molecule)
        strand = row.int(Label.Strand)
        continue
      }
      this.inherited
        .add(row.double(0), Kind.Label, Label.Bytes)
        .setInt(Label.SetSize, 0)
        .setInt(Label.SetId, 0)
        .setDouble(Label.Molecule, molecule)
        .setInt(Label.Strand, strand)
    }
  }

  /** Starts a pass. The function it returns must be asked for every record, in order. */
  read(): (firstIndex: number, count: number) => Uint8Array {
    const copiers = [copierOf(this.rows.read()), copierOf(this.inherited.read())]
    return (firstIndex, count) => {
      const labels = new DataView(new ArrayBuffer(count * Label.Bytes))
      for (let i = 0; i < count; i++) {
        labels.setFloat64(i * Label.Bytes + Label.Molecule, firstIndex + i, true)
      }
      for (const copy of copiers) copy(labels, firstIndex, firstIndex + count)
      return new Uint8Array(labels.buffer)
    }
  }
}

function copierOf(row: RowReader): (labels: DataView, firstIndex: number, end: number) => void {
  let hasRow = row.next()
  return (labels, firstIndex, end) => {
    for (; hasRow && row.major < end; hasRow = row.next()) {
      if (row.minor !== Kind.Label) continue
      const label = (row.major - firstIndex) * Label.Bytes
      for (let at = 0; at < Label.Bytes; at += 4) labels.setInt32(label + at, row.int(at), true)
    }
  }
}
