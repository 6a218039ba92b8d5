// Collects the records to write when they arrive as NDJSON lines.
import { orderCheckFor } from '../../formats/index/order-check.js'
import type { WireAlignment } from '../../formats/ndjson/wire-alignment.js'
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import type { RecordFormat } from '../../formats/records/scan.js'
import { References } from '../../formats/references.js'
import type { ReferenceTable } from '../../kernels/binding/wasm.js'
import type { Budget } from '../../spill/budget.js'
import type { FloatStyle } from '../../util/floats.js'
import type { Start } from '../../run/message.js'
import type { Run } from '../../run/run.js'
import type { Handlers } from '../../run/stage.js'
import type { Encoding } from './render-task.js'
import { SortedRecords } from './sorted-records.js'
import type { Outgoing } from './write-records.js'

/** `handlers` receive the records, and `jobs` returns them in input order. */
export interface CollectedRecords extends Pick<Outgoing, 'jobs' | 'verify'> {
  handlers: Required<Pick<Handlers, 'alignments' | 'templates'>>
  count(): number
}

export function collectRecords(
  start: Start,
  floats: FloatStyle,
  run: Run,
  budget: Budget,
): CollectedRecords {
  const records = new SortedRecords(start.name, floats, budget)
  const order = orderCheckFor(run.options, start.name, start.header)
  const add = (alignments: readonly WireAlignment[]): void => {
    for (const alignment of alignments) {
      records.add(alignment)
      order?.see(alignment.index, alignment.rname, alignment.pos)
    }
  }
  return {
    handlers: {
      alignments({ items, release }) {
        add(items as WireAlignment[])
        release?.()
        return []
      },
      templates({ items, release }) {
        for (const { alignments } of items as WireTemplate[]) add(alignments)
        release?.()
        return []
      },
    },
    count: () => records.count,
    jobs: (encoding) => records.jobs(encoding, referencesFor(start, 'sam', encoding)),
    verify: () => undefined,
  }
}

/** The table of reference names, which is needed only to convert between SAM and BAM. */
export function referencesFor(
  { header }: Start,
  from: RecordFormat,
  to: Encoding,
): ReferenceTable | undefined {
  return from === to.format ? undefined : new References(header).table
}
