import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Sink } from '../../io/output.js'
import type { Message } from '../message.js'
import { stringify } from './json.js'
import { lineOf } from './wire-template.js'

/** The lines of the wire format that a message stands for. */
export function linesOf(message: Message): string[] {
  if (message.type === 'alignments') return message.items.map((alignment) => alignment.toLine())
  if (message.type === 'templates') return message.items.map((template) => lineOf(template).text)
  return 'line' in message && message.line ? [stringify(message.line)] : []
}

/** Writes each message as it comes, so that a reader downstream never waits for a buffer to fill. */
export class WireWriter {
  private readonly text = new ChunkWriter()

  constructor(private readonly sink: Sink) {}

  async write(message: Message): Promise<void> {
    for (const line of linesOf(message)) this.text.appendLine(line)
    const chunk = this.text.take()
    await this.sink.write(chunk)
    returnBuffer(chunk)
  }
}
