// On lines, answers requests for templates (whole-sets.ts) from the lines that pick-best holds.
import type { FastReader } from '../../formats/ndjson/fast-reader.js'
import { asBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Template } from '../../model/template.js'
import type { Sorter } from '../../spill/sorter.js'
import { ListReader } from '../../spill/spill-row.js'
import type { Spool } from '../../spill/spool.js'
import { answer } from './whole-sets.js'

export function loadLines(lines: Spool, requests: Sorter, loaded: Sorter): void {
  const line = lines.read()
  for (let request = requests.read(), id = -1; request.next();) {
    for (; id < request.major; id++) line.next()
    answer(request, loaded, line.size).setBytes(line.payload())
  }
}

const text = new ChunkWriter()

/** The result is valid until the next call. */
export function unpackLines(rows: Uint8Array, reader: FastReader): Template[] {
  for (const row = new ListReader(rows); row.next();) text.append(row.payload()).appendText('\n')
  return reader.read(asBuffer(text.reuse())).templates
}
