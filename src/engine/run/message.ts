// What passes from stage to stage: a start, then batches, then perhaps an end.
import type { Packer } from '../../formats/records/row-alignment.js'
import type { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import type { Alignment } from '../../model/alignment.js'
import type { Header, Library } from '../../model/header.js'
import type { EndLine, HeaderLine } from '../../model/lines.js'
import type { Stats } from '../../model/stats.js'
import type { Template } from '../../model/template.js'
import type { Editor, Replay } from './replay.js'

export interface Start {
  type: 'start'
  /** The input's, for messages. */
  name: string
  header: Header
  /** Missing if the stream had no header line. Its `lines` are left empty: `header` has them. */
  line: HeaderLine | undefined
  /**
   * Given, sam-write can read the input again, so the stages hand on only what they decide.
   * Otherwise every record travels through every stage.
   */
  replay?: Replay
  packer: Packer
}

export interface Batch<Type, Item> {
  type: Type
  items: readonly Item[]
  /** For the stage that uses the items up. It recycles the buffer that they point into. */
  release?: () => void
}

/**
 * A message that was used up often stays reachable from a stream's old garbage. Emptying it on
 * release lets its items die young, which halves the garbage collector's work.
 */
export function batchOf<Type extends string, Item>(
  type: Type,
  items: Item[],
  release?: () => void,
): Batch<Type, Item> {
  return {
    type,
    items,
    release(): void {
      items.length = 0
      release?.()
    },
  }
}

export interface Alignments extends Batch<'alignments', Alignment> {
  /** Straight from sam-parse, the chunk that the items are all of. */
  chunk?: ScannedChunk
  /** Given, the items are only the records that are in none of its templates. */
  prepared?: Prepared
}

/** Makes no objects of a chunk's records until a stage asks for them. */
export class ChunkBatch implements Alignments {
  readonly type = 'alignments'
  private records: Alignment[] | undefined = undefined

  constructor(readonly chunk: ScannedChunk) {}

  get items(): Alignment[] {
    return (this.records ??= this.chunk.all())
  }

  readonly release = (): void => {
    this.records?.splice(0)
    returnBuffer(this.chunk.bytes)
  }
}

/**
 * What a worker made of the templates that lie whole in a chunk, for each stage to take its part of.
 * It is valid until the batch that follows it is released.
 */
export interface Prepared {
  type: 'prepared'
  chunk: ScannedChunk
  /** Annotated, for doing without all this. */
  allRecords(): Alignment[]
  words: Int32Array
  keyCounts: object
  templateCounts: object
  setRows: [Uint8Array, Uint8Array, Uint8Array]
}

export type Templates = Batch<'templates', Template>

/** In a replay, a record that is in no batch of templates. */
export interface Tie {
  index: number
  flag: number
  library: Library
  /** The index of the record whose verdict it shares; `undefined` if it is to be dropped. */
  lead: number | undefined
}

export type Ties = Batch<'ties', Tie>

/** In a replay, all that pick-best hands on. */
export interface Verdicts {
  type: 'verdicts'
  editor: Editor
}

/** From pick-best, once it has come to the end of a stream that was not cut short. */
export interface Counted {
  type: 'stats'
  stats: Stats
}

export interface End {
  type: 'end'
  line: EndLine
}

export type Message = Start | Alignments | Templates | Prepared | Ties | Verdicts | Counted | End
