import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import type { RowAlignment } from '../../formats/records/row-alignment.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { closeWith, omit, stringify } from '../../util/json.js'
import type { Message, Start } from '../../run/message.js'
import { TemplateText } from '../../run/template-text.js'

/** Calls `use` with the NDJSON of a message. The text is valid only until `use` has finished. */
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

/** Writes the header's lines one by one, since all of them may be too long for one string. */
function writeHeaderLine({ header, line }: Start, out: ChunkWriter): void {
  if (!line) return
  out.appendText(`{"type":"header","format":${line.format},"lines":[`)
  for (let i = 0; i < header.lines.length; i++) {
    out.appendText(i > 0 ? ',' : '').appendText(stringify(header.lines.at(i)))
  }
  out.appendText(`]${closeWith(omit(line, ['type', 'format', 'lines']) ?? {})}\n`)
}
