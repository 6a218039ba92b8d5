import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Alignment } from '../../model/alignment.js'
import { stringify } from '../../model/json.js'
import type { Message } from '../message.js'
import { TemplateText } from './skim.js'
import type { WireTemplate } from './wire-template.js'

/** Lends `use` the NDJSON that a message stands for. */
export async function withText<Result>(
  message: Message,
  use: (text: Buffer) => Result | Promise<Result>,
): Promise<Result> {
  if (message instanceof TemplateText && message.untouched) return use(message.untouched)
  const out = new ChunkWriter()
  if (message.type === 'alignments' || message.type === 'templates') {
    for (const item of message.items as readonly (Alignment | WireTemplate)[]) {
      item.writeLine(out)
      out.appendText('\n')
    }
  } else if ('line' in message && message.line) out.appendText(`${stringify(message.line)}\n`)
  const text = out.take()
  const result = await use(text)
  returnBuffer(text)
  return result
}
