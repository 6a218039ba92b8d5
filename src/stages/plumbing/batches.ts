import type { Start, Templates } from '../../formats/message.js'
import { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { WIRE_BATCH_BYTES } from '../../model/limits.js'

/** Makes messages of template lines. */
export function* inBatches(lines: Iterable<string>, start: Start): Generator<Templates> {
  let items: WireTemplate[] = []
  let bytes = 0
  for (const line of lines) {
    items.push(WireTemplate.fromText(line, start))
    if ((bytes += line.length) < WIRE_BATCH_BYTES) continue
    yield { type: 'templates', items }
    items = []
    bytes = 0
  }
  yield { type: 'templates', items }
}
