import type { FastReader } from '../formats/ndjson/fast-reader.js'
import type { WireTemplate } from '../formats/ndjson/wire-template.js'
import { returnBuffer } from '../io/buffer-pool.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import type { Templates } from './message.js'

/** Template lines that a stage has made. If they are only written out, they are never scanned. */
export class TemplateText implements Templates {
  readonly type = 'templates'
  private templates: WireTemplate[] | undefined

  /** `text` is in a borrowed buffer. */
  constructor(
    private readonly text: Buffer,
    private readonly fastReader: FastReader,
  ) {}

  /** Serializes the templates, with any changes made to them, into a new batch. */
  static of(templates: readonly WireTemplate[], fastReader: FastReader): TemplateText {
    const text = new ChunkWriter()
    for (const template of templates) {
      template.writeLine(text)
      text.appendText('\n')
    }
    return new TemplateText(text.take(), fastReader)
  }

  get items(): WireTemplate[] {
    return (this.templates ??= this.fastReader.read(this.text).templates)
  }

  /**
   * The text, or `undefined` once the items have been asked for, since a step may have changed
   * them.
   */
  get untouched(): Buffer | undefined {
    return this.templates ? undefined : this.text
  }

  readonly release = (): void => returnBuffer(this.text)
}
