// The two places that the records to write come from: the input again, or the lines that arrived.
import { OrderCheck } from '../../formats/index/order.js'
import type { WireAlignment } from '../../formats/ndjson/wire-alignment.js'
import type { RecordFormat } from '../../formats/records/scan.js'
import { References } from '../../formats/references.js'
import type { ReferenceTable } from '../../kernels/binding/wasm.js'
import type { Alignment } from '../../model/alignment.js'
import type { Budget } from '../../spill/budget.js'
import type { FloatStyle } from '../../util/floats.js'
import type { Start } from '../run/message.js'
import type { Editor, Replay } from '../run/replay.js'
import type { Run } from '../run/run.js'
import type { Handlers } from '../run/stage.js'
import { replayJobs } from '../second-pass/jobs.js'
import type { Encoding } from '../second-pass/render.js'
import { SortedRecords } from '../wire/sorted-records.js'
import type { Outgoing } from './write.js'

/** Its handlers take in what is to be written. */
export interface CollectedRecords extends Pick<Outgoing, 'jobs' | 'verify'> {
  handlers: Handlers
  count(): number
}

export function collectRecords(
  start: Start,
  floats: FloatStyle,
  run: Run,
  budget: Budget,
): CollectedRecords {
  return start.replay ? fromReplay(start, start.replay, run) : fromLines(start, floats, run, budget)
}

function fromReplay(start: Start, replay: Replay, { progress }: Run): CollectedRecords {
  let editor: Editor
  return {
    handlers: {
      verdicts(verdicts) {
        editor = verdicts.editor
        replay.checkUnchanged()
        return []
      },
    },
    count: () => replay.recordCount,
    *jobs(encoding) {
      progress.begin('pass 2 of 2, writing', replay.recordCount)
      for (const job of replayJobs(
        replay,
        editor,
        encoding,
        referencesFor(start, replay.format, encoding),
      )) {
        progress.update(job.firstIndex, job.firstIndex)
        yield job
      }
    },
    verify: () => replay.checkUnchanged(),
  }
}

function fromLines(start: Start, floats: FloatStyle, run: Run, budget: Budget): CollectedRecords {
  const records = new SortedRecords(start.name, floats, budget)
  const order = run.options.writeIndex ? new OrderCheck(start.name, start.header) : undefined
  const add = (alignments: readonly Alignment[]): void => {
    for (const alignment of alignments) {
      records.add(alignment as WireAlignment)
      order?.see(alignment.index, alignment.rname, alignment.pos)
    }
  }
  return {
    handlers: {
      alignments({ items, release }) {
        add(items)
        release?.()
        return []
      },
      templates({ items, release }) {
        for (const { alignments } of items) add(alignments)
        release?.()
        return []
      },
    },
    count: () => records.count,
    jobs: (encoding) => records.jobs(encoding, referencesFor(start, 'sam', encoding)),
    verify: () => undefined,
  }
}

function referencesFor(
  { header }: Start,
  from: RecordFormat,
  to: Encoding,
): ReferenceTable | undefined {
  return from === to.format ? undefined : new References(header).table
}
