// Where text is written piece by piece, which spares a hot loop the making of strings.

export interface TextSink {
  appendText(text: string): this
  appendNumber(value: number | null): this
}

export interface LineSink extends TextSink {
  append(bytes: Uint8Array): this
}

/** What `write` writes, as a string. */
export function textOf(write: (out: TextSink) => void): string {
  let text = ''
  const append = (piece: string | number | null): TextSink => {
    text += piece
    return sink
  }
  const sink: TextSink = { appendText: append, appendNumber: append }
  write(sink)
  return text
}
