import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Message } from '../message.js'
import { stringify } from './json.js'
import { TemplateText } from './skim.js'
import { asWire } from './wire-template.js'

/** Lends `use` the NDJSON that a message stands for. */
export async function withText<Result>(
  message: Message,
  use: (text: Buffer) => Result | Promise<Result>,
): Promise<Result> {
  if (message instanceof TemplateText && message.untouched) return use(message.untouched)
  const out = new ChunkWriter()
  if (message.type === 'alignments') {
    for (const alignment of message.items) out.appendLine(alignment.toLine())
  } else if (message.type === 'templates') {
    for (const template of message.items) out.appendLine(asWire(template).toLine())
  } else if ('line' in message && message.line) out.appendText(`${stringify(message.line)}\n`)
  const text = out.take()
  const result = await use(text)
  returnBuffer(text)
  return result
}
