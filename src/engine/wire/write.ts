import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import type { RowAlignment } from '../../formats/records/row-alignment.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { closeWith, omit, stringify } from '../../util/json.js'
import type { Message, Start } from '../run/message.js'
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
  } else if (message.type === 'start') writeHeaderLine(message, out)
  else if (message.type === 'end') out.appendText(`${stringify(message.line)}\n`)
  const text = out.take()
  const result = await use(text)
  returnBuffer(text)
  return result
}

/** Piece by piece, since a header can be long. */
function writeHeaderLine({ header, line }: Start, out: ChunkWriter): void {
  if (!line) return
  out.appendText(`{"type":"header","format":${line.format},"lines":[`)
  for (let i = 0; i < header.lines.length; i++) {
    out.appendText(i > 0 ? ',' : '').appendText(stringify(header.lines.at(i)))
  }
  out.appendText(`]${closeWith(omit(line, ['type', 'format', 'lines']) ?? {})}\n`)
}
