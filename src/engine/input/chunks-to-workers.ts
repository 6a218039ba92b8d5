// Sends scanned chunks to the workers once more, now that the indexes of their records are known.
import { appendRows, type RecordFormat, type Scan } from '../../formats/records/scan.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { Row } from '../../kernels/binding/abi.js'
import type { Alignment } from '../../model/alignment.js'
import type { ChunkTemplates } from '../pairing/chunk-templates.js'
import {
  type Alignments,
  batchOf,
  type Message,
  type Prepared,
  type Start,
} from '../run/message.js'
import type { Run } from '../run/run.js'
import type { Stage } from '../run/stage.js'
import type { Job, Task } from '../run/workers.js'

/** Each worker would hold a copy of a longer header. */
const MAX_HEADER_LINES = 50_000

export interface PrepareJob<Settings> extends Job {
  scan: Scan
  firstIndex: number
  settings: Settings
  /** The header's lines are JSON, in memory that threads share. */
  input: { name: string; format: RecordFormat; headerLines: Uint8Array }
}

type Parts = ChunkTemplates & Pick<Prepared, 'setRows' | 'keyCounts' | 'templateCounts'>

export interface PrepareResult extends Job {
  parts?: Parts
}

export function prepareChunks<Settings>(
  task: Task<PrepareJob<Settings>, PrepareResult>,
  settings: Settings,
  annotate: (alignment: Alignment) => void,
  { workers }: Run,
): Stage {
  const queue = workers.queue(task)
  const sent: ScannedChunk[] = []
  let input: PrepareJob<Settings>['input'] | undefined

  async function* batchesOf(results: AsyncIterable<PrepareResult>): AsyncGenerator<Alignments> {
    for await (const { bytes, parts } of results) {
      const { scan, firstIndex, codec } = sent.shift()!
      const chunk = new ScannedChunk(bytes, scan, firstIndex, codec)
      const batch = batchOf(
        'alignments',
        parts?.others.map((place) => chunk.at(place)) ?? chunk.all(),
        () => returnBuffer(bytes),
      )
      const allRecords = (): Alignment[] => {
        const records = chunk.all()
        records.forEach(annotate)
        return records
      }
      yield parts
        ? { ...batch, prepared: { type: 'prepared', ...parts, chunk, allRecords } }
        : batch
    }
  }

  return {
    async *step(message): AsyncGenerator<Message> {
      if (message.type === 'start' && workers.count > 0) input = inputOf(message)
      const chunk = message.type === 'alignments' ? message.chunk : undefined
      // A small input is one chunk, and done before a thread could start.
      if (input && chunk && chunk.firstIndex > 0) {
        const { bytes, scan, firstIndex } = chunk
        sent.push(chunk)
        yield* batchesOf(queue.add({ bytes, scan, firstIndex, settings, input }))
      } else {
        yield* batchesOf(queue.rest())
        yield message
      }
    },
    finish: () => [],
  }
}

/** Puts the lists of `parts` after the chunk's rows, so that they cross threads with its buffer. */
export function withParts(bytes: Uint8Array, { rowsAt, count }: Scan, parts: Parts): PrepareResult {
  const { words, setRows } = parts
  const lists = [new Uint8Array(words.buffer, words.byteOffset, words.byteLength), ...setRows]
  let used: Uint8Array = new Uint8Array(bytes.buffer, 0, rowsAt + count * Row.Bytes)
  const starts = lists.map((list) => {
    const { buffer, at } = appendRows(used, list)
    used = buffer.subarray(0, at + list.length)
    return at
  })
  const { buffer } = used
  return {
    bytes: new Uint8Array(buffer, 0, bytes.length),
    parts: {
      ...parts,
      words: new Int32Array(buffer, starts[0], words.length),
      setRows: setRows.map(
        ({ length }, i) => new Uint8Array(buffer, starts[i + 1], length),
      ) as Parts['setRows'],
    },
  }
}

function inputOf({ name, header, replay }: Start): PrepareJob<unknown>['input'] | undefined {
  if (header.lines.length > MAX_HEADER_LINES) return undefined
  const text = Buffer.from(JSON.stringify([...header.lines]))
  const headerLines = new Uint8Array(new SharedArrayBuffer(text.length))
  headerLines.set(text)
  return { name, format: replay!.format, headerLines }
}
