import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import type { RowAlignment } from '../../formats/records/row-alignment.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { stringify } from '../../util/json.js'
import type { Message } from '../run/message.js'
import { TemplateText } from './template-text.js'

/** Lends `use` the NDJSON that a message stands for. */
export async function withText<Result>(
  message: Message,
  use: (text: Buffer) => Result | Promise<Result>,
): Promise<Result> {
  if (message instanceof TemplateText && message.untouched) return use(message.untouched)
  const out = new ChunkWriter()
  if (message.type === 'alignments' || message.type === 'templates') {
    for (const item of message.items as readonly (RowAlignment | WireTemplate)[]) {
      item.writeLine(out)
      out.appendText('\n')
    }
  } else if ('line' in message && message.line) out.appendText(`${stringify(message.line)}\n`)
  const text = out.take()
  const result = await use(text)
  returnBuffer(text)
  return result
}
