import { asBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { AlignmentLine, TemplateLine } from '../../model/lines.js'
import { omit } from '../../util/json.js'
import { decodeText } from '../../util/text.js'
import { plainTemplate } from './canonical-form.js'
import type { FastReader } from './fast-reader.js'
import type { WireTemplate } from './wire-template.js'

/** Takes some tags out of the records of template lines. */
export class TagRemover {
  /** Finds one as a key or in tagTypes, and perhaps elsewhere. */
  private readonly mention: RegExp
  private readonly text = new ChunkWriter()

  constructor(
    private readonly names: readonly string[],
    private readonly fastReader: FastReader,
  ) {
    this.mention = new RegExp(`[" ](${names.join('|')})["#:]`)
  }

  /** The template itself, or a copy that is valid until the next call. */
  removeFrom(template: WireTemplate): WireTemplate {
    if (!this.mention.test(template.json)) return template
    // A stage of this process may have given it a key.
    template.writeLine(this.text)
    const line = JSON.parse(decodeText(asBuffer(this.text.reuse()))) as TemplateLine
    for (const record of line.alignments) this.removeFromRecord(record)
    const plain = this.text.appendText(plainTemplate(line)).appendText('\n').reuse()
    return this.fastReader.read(asBuffer(plain)).templates[0]
  }

  private removeFromRecord(record: AlignmentLine): void {
    const isRemoved = (name: string): boolean => this.names.includes(name.slice(0, 2))
    const removed = Object.keys(record.tags).filter(isRemoved)
    record.tags = (omit(record.tags, removed) ?? {}) as AlignmentLine['tags']
    record.verbatim &&= omit(record.verbatim, removed) as AlignmentLine['verbatim']
    record.tagTypes &&= record.tagTypes
      .split(' ')
      .filter((entry) => !isRemoved(entry))
      .join(' ')
  }
}
