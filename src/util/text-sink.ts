// Targets for text that is written piece by piece, so that a hot loop need not build strings.

export interface TextSink {
  appendText(text: string): this
  appendNumber(value: number | null): this
}

export interface LineSink extends TextSink {
  append(bytes: Uint8Array): this
}
