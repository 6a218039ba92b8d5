// What passes from stage to stage: a start, then batches, then perhaps an end.
import type { Packer } from '../formats/records/row-alignment.js'
import type { ScannedChunk } from '../formats/records/scanned-chunk.js'
import { returnBuffer } from '../io/buffer-pool.js'
import type { Alignment } from '../model/alignment.js'
import type { Header } from '../model/header.js'
import type { EndLine, HeaderLine } from '../model/lines.js'
import type { Stats } from '../model/stats.js'
import type { Template } from '../model/template.js'
import type { Replay } from '../phases/read/store/replay.js'

export interface Start {
  type: 'start'
  /** The name of the input, for messages. */
  name: string
  header: Header
  /**
   * Missing if the stream had no header line. Its `lines` are left empty, since `header` has them.
   */
  line: HeaderLine | undefined
  /** Given if the input will be read a second time. */
  replay?: Replay
  packer: Packer
}

export interface Batch<Type, Item> {
  type: Type
  items: readonly Item[]
  /**
   * The last stage that uses the items calls this, so that the buffer they point into can be
   * reused.
   */
  release?: () => void
}

/**
 * Makes a batch that empties itself when it is released. A stream often keeps a used message
 * reachable, and without this its items would survive V8's young generation and double the garbage
 * collector's work.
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
  /**
   * Set on a batch that comes straight from sam-parse. The items are all the records of this chunk.
   */
  chunk?: ScannedChunk
}

/** A batch that makes objects of a chunk's records only when they are asked for. */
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

export type Templates = Batch<'templates', Template>

/** pick-best sends this at the end, unless the stream was cut short. */
export interface Counted {
  type: 'stats'
  stats: Stats
}

export interface End {
  type: 'end'
  line: EndLine
}

export type Message = Start | Alignments | Templates | Counted | End
