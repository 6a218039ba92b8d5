import { borrowBuffer, CHUNK_BYTES } from '../../io/buffer-pool.js'
import type { ReferenceTable } from '../../kernels/binding/wasm.js'
import type { Editor, Edits, Replay, Span } from '../run/replay.js'
import { countKept } from './edit.js'
import type { Encoding, RenderJob } from './render.js'

/** Spans that keep less than this are joined, since short blocks compress badly. */
const MIN_KEPT_BYTES = CHUNK_BYTES / 4
const MAX_JOINED_BYTES = 8 * CHUNK_BYTES

/** The jobs of a second pass. `references` is needed to change the format. */
export function* replayJobs(
  { spans, format, fd, name }: Replay,
  editor: Editor,
  encoding: Encoding,
  references: ReferenceTable | undefined,
): Generator<RenderJob> {
  const editsOf = editor()
  for (let next = 0, index = 0; next < spans.length;) {
    const firstIndex = index
    const taken: Span[] = []
    const edits: Edits[] = []
    for (
      let size = 0, kept = 0;
      next < spans.length && kept < MIN_KEPT_BYTES && size < MAX_JOINED_BYTES;
    ) {
      const span = spans[next++]
      const edit = editsOf(index, span.count)
      taken.push(span)
      edits.push(edit)
      index += span.count
      size += span.size
      kept += (span.size * countKept(edit.actions)) / Math.max(span.count, 1)
    }
    const replayed = { format, fd, spans: taken, ...joinEdits(edits) }
    const bytes = borrowBuffer().subarray(0, 0)
    yield {
      weight: taken.reduce((sum, { size }) => sum + size, 0),
      bytes,
      replayed,
      count: index - firstIndex,
      encoding,
      references,
      name,
      firstIndex,
    }
  }
}

function joinEdits(edits: Edits[]): Edits {
  if (edits.length === 1) return edits[0]
  return {
    actions: join(edits.map(({ actions }) => actions)),
    labels: edits[0].labels && join(edits.map(({ labels }) => labels!)),
  }
}

/** A copy, because a small Buffer would take all of Node's pool to the worker. */
function join(parts: Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts))
}
