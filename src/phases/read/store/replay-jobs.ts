// The second pass reads the input again, a job at a time. This file cuts it into jobs, and
// replay-verdicts.ts says what to do with each record. render-task.ts runs a job: it reads the records
// again (reload.ts), edits them (edit.ts), and encodes them for the output.
import { borrowBuffer, CHUNK_BYTES } from '../../../io/buffer-pool.js'
import type { Replay, Span } from './replay.js'
import { countKept } from '../../edit/edit.js'
import { isWeaklyCompressed } from './is-weakly-compressed.js'
import type { RenderJob, Replayed } from '../../write/render-task.js'

/**
 * A span that keeps fewer bytes than this is joined with the next, since short blocks compress
 * badly.
 */
const MIN_KEPT_BYTES = CHUNK_BYTES / 4
const MAX_JOINED_BYTES = 8 * CHUNK_BYTES

/** A job that reads a range of the input again. */
export interface ReplayJob extends Omit<RenderJob, 'encoding'> {
  replayed: Replayed
}

/**
 * Cuts the input into jobs. `actionsOf` gives an Action for each of `count` records from
 * `firstIndex` on.
 */
export function* replayJobs(
  replay: Replay,
  actionsOf: (firstIndex: number, count: number) => Uint8Array,
): Generator<ReplayJob> {
  const { spans, format, fd, name } = replay
  const hasGoodMatches = format === 'bam' && !isWeaklyCompressed(replay)
  for (let next = 0, index = 0; next < spans.length;) {
    const firstIndex = index
    const taken: Span[] = []
    const actions: Uint8Array[] = []
    let weight = 0
    for (let kept = 0; next < spans.length && kept < MIN_KEPT_BYTES && weight < MAX_JOINED_BYTES;) {
      const span = spans[next++]
      taken.push(span)
      actions.push(actionsOf(index, span.count))
      index += span.count
      weight += span.size
      kept += (span.size * countKept(actions.at(-1)!)) / Math.max(span.count, 1)
    }
    // A small Buffer is part of Node's shared pool, all of which would be copied to the worker.
    const replayed = {
      format,
      fd,
      spans: taken,
      hasGoodMatches,
      actions: new Uint8Array(Buffer.concat(actions)),
    }
    const bytes = borrowBuffer().subarray(0, 0)
    yield { weight, bytes, replayed, count: index - firstIndex, name, firstIndex }
  }
}
