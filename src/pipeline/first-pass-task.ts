// Most templates have all their primary records in one chunk of the input. A worker runs the
// first-pass steps on those and returns their rows, so the main thread handles only the remaining
// records.
import { ChunkJoiner, type JoinedChunk } from '../phases/join/chunk-joiner.js'
import type { Job } from '../run/workers.js'
import { SetWriter } from '../phases/group/sets.js'
import { appendRows, type Scan } from '../formats/records/scan.js'
import { scannedPacker } from '../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../formats/records/scanned-chunk.js'
import { ScanRow } from '../kernels/binding/abi.js'
import { JoinedTemplate } from '../model/template.js'
import { Arena } from '../spill/arena.js'
import { DedupError } from '../util/errors.js'
import { TemplateRows } from './template-rows.js'
import { taskWithSteps, type ThreadSteps } from './worker-steps.js'

interface ChunkJob extends Job {
  scan: Scan
  firstIndex: number
  hasNames: boolean
}

export interface ChunkResult extends Job {
  /**
   * Missing if a step threw a DedupError. The main thread then processes the chunk itself, so that
   * errors are reported in input order.
   */
  work?: JoinedChunk & { setRows: Uint8Array[]; notes: Uint8Array; counts: object }
}

const [members, ends, wanted, notes] = [0, 1, 2, 3].map(() => new Arena(Infinity, 0))
let joiner: ChunkJoiner | undefined

export const firstPassTask = taskWithSteps('first pass', makeRows)

function makeRows(job: ChunkJob, { steps, codec }: ThreadSteps): ChunkResult {
  const { bytes, scan, firstIndex, hasNames } = job
  const arenas = [members, ends, wanted, notes]
  for (const arena of arenas) arena.clear()
  const sets = new SetWriter([members, ends, wanted], hasNames)
  const rows = new TemplateRows(steps, sets, notes)
  const records = new ScannedChunk(bytes, scan, firstIndex, codec).all()
  let joined: JoinedChunk
  try {
    steps.applyTo(records)
    joiner ??= new ChunkJoiner(scannedPacker(codec))
    joined = joiner.join(records, (mates) => rows.add(new JoinedTemplate(mates)))
  } catch (error) {
    if (!(error instanceof DedupError)) throw error
    steps.takeCounts()
    return { bytes }
  }
  sets.flush()
  const { words, others } = joined
  const wordBytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength)
  const [chunk, wordList, ...lists] = inOneBuffer(job, [
    wordBytes,
    ...arenas.map(({ rows }) => rows),
  ])
  return {
    bytes: chunk,
    work: {
      words: new Int32Array(chunk.buffer, wordList.byteOffset, words.length),
      others,
      notes: lists.pop()!,
      setRows: lists,
      counts: steps.takeCounts(),
    },
  }
}

/**
 * Appends each list to the chunk's buffer, after its scan rows, so that one transfer moves
 * everything to the main thread. Returns views of the chunk and of each list.
 */
function inOneBuffer({ bytes, scan }: ChunkJob, lists: Uint8Array[]): Uint8Array[] {
  let used: Uint8Array = new Uint8Array(bytes.buffer, 0, scan.rowsAt + scan.count * ScanRow.Bytes)
  const starts = lists.map((list) => {
    const { buffer, at } = appendRows(used, list)
    used = buffer.subarray(0, at + list.length)
    return at
  })
  const copies = lists.map(({ length }, i) => new Uint8Array(used.buffer, starts[i], length))
  return [new Uint8Array(used.buffer, 0, bytes.length), ...copies]
}
