// The types of the library's streams, and of the lines that they carry.
/* eslint-disable @typescript-eslint/ban-ts-comment */
import type * as Wire from '../model/lines.js'
import type { StandardTags } from '../model/standard-tags.js'

// Someone who only writes a plugin may have no @types/node. These are then `any`.
/** @ts-ignore */
export type Readable = import('node:stream').Readable
/** @ts-ignore */
export type Writable = import('node:stream').Writable
/** @ts-ignore */
export type Transform = import('node:stream').Transform
/** @ts-ignore */
export type AbortSignal = globalThis.AbortSignal
/** @ts-ignore */
type AnyTransform = NodeJS.ReadWriteStream
/** @ts-ignore */
type AnyWritable = NodeJS.WritableStream

/** A line may have fields of your own, which must hold JSON values. */
interface OwnFields {
  [field: string]: unknown
}

export interface HeaderLine extends Wire.HeaderLine, OwnFields {}
export interface AlignmentLine extends Wire.AlignmentLine, OwnFields {
  tags: Wire.SamFields['tags'] & Partial<StandardTags>
}
export interface EndLine extends Wire.EndLine, OwnFields {}
export interface TemplateLine extends Wire.TemplateLine, OwnFields {
  alignments: AlignmentLine[]
}

/** Lets these fields be read from any line, as in `line.dedupKey?.startsWith('chr2:')`. */
type RecordFields = Partial<
  Omit<Wire.AlignmentLine, 'type' | 'tags'> & Omit<Wire.TemplateLine, 'type' | 'alignments'>
>

export type Line = (HeaderLine | AlignmentLine | TemplateLine | EndLine) & RecordFields

/** Overrides the members of Readable that yield `any`, so that they yield `Line`. */
interface GivesLines {
  [Symbol.asyncIterator](): AsyncIterableIterator<Line>
  toArray(): Promise<Line[]>
}

export type LineSource = GivesLines & Readable
export type LineTransform = GivesLines & Transform

/** A stage of your own, as an async generator. */
export type LineFunction = (lines: AsyncIterable<Line>) => AsyncIterable<Line>

// Node's own declarations accept a function only in a pipeline of up to six parts, and our stages
// alone are six.
/** @ts-ignore */
declare module 'stream/promises' {
  function pipeline(
    source: LineSource,
    ...stages: [...(AnyTransform | LineFunction)[], AnyWritable]
  ): Promise<void>
}
