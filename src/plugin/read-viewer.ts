// A read, or a record that will be written, as a plugin sees it.
import type { Alignment } from '../model/alignment.js'
import type { Read } from '../model/lines.js'
import type { OutputRecord } from '../model/plugin.js'
import type { WrittenRecord } from '../model/verdict.js'
import { type Getters, LazyObjects, SOURCE } from './lazy-objects.js'

/** A plugin that asks for one read's `qual` this often is looping over it. */
const TIMES_IN_A_LOOP = 16

const READ_FIELDS = Object.getOwnPropertyDescriptors({
  get type() {
    return 'alignment'
  },
  get index() {
    return this[SOURCE].read.index
  },
  get qname() {
    return this[SOURCE].read.qname
  },
  get flag() {
    return this[SOURCE].read.flag
  },
  get rname() {
    return this[SOURCE].read.rname
  },
  get reference() {
    return this[SOURCE].read.reference
  },
  get pos() {
    return this[SOURCE].read.pos
  },
  get mapq() {
    return this[SOURCE].read.mapq
  },
  get cigar() {
    return (this[SOURCE].cigar ??= this[SOURCE].read.cigar)
  },
  get rnext() {
    return this[SOURCE].read.rnext
  },
  get pnext() {
    return this[SOURCE].read.pnext
  },
  get tlen() {
    return this[SOURCE].read.tlen
  },
  get seq() {
    return (this[SOURCE].seq ??= this[SOURCE].read.seq)
  },
  get qual() {
    return this[SOURCE].qualities()
  },
  get tags() {
    return (this[SOURCE].tags ??= this[SOURCE].read.tags as Read['tags'])
  },
  get tagTypes() {
    return this[SOURCE].read.toLine().tagTypes
  },
  get end() {
    return this[SOURCE].read.end
  },
  get fivePrime() {
    return this[SOURCE].read.fivePrime
  },
  get strand() {
    return this[SOURCE].read.strand
  },
  get totalQuality() {
    return this[SOURCE].read.totalQuality
  },
  get highQuality() {
    return this[SOURCE].read.highQualitySum
  },
} as Getters<ReadViewer | RecordViewer>)

// A plugin can read these, but a spread or JSON.stringify leaves them out.
READ_FIELDS.reference.enumerable = READ_FIELDS.highQuality.enumerable = false

const RECORD_FIELDS = {
  ...READ_FIELDS,
  ...Object.getOwnPropertyDescriptors({
    get duplicate() {
      return this[SOURCE].record.verdict.isDuplicate
    },
    get setSize() {
      return this[SOURCE].record.verdict.setSize
    },
  } as Getters<RecordViewer>),
}

/**
 * Presents one read at a time to a plugin. It caches the fields that are costly to decode, since a
 * loop may ask for them often.
 */
export class ReadViewer {
  read!: Alignment
  cigar: string | undefined = undefined
  seq: string | undefined = undefined
  qual: string | undefined = undefined
  tags: Read['tags'] | undefined = undefined
  private views = new LazyObjects<Read>(this, READ_FIELDS)
  /** Decodes only the tag that is asked for, which saves a tenth of a run with --umi. */
  private readonly tagsByName = new Proxy({} as Read['tags'], {
    get: (_, name: string) => {
      // A rule that asks for RX then asks for RX#2, which the same decoding gives.
      if (!this.named || !name.startsWith(this.named.name)) {
        this.named = { name, tags: this.read.tagsNamed(name) }
      }
      return this.named.tags[name]
    },
  })
  private named: { name: string; tags: Alignment['tags'] } | undefined = undefined
  private timesAsked = 0
  private isQualEager = false

  /** Without `showsAll`, the fields that users added are left out, and `tags` cannot be listed. */
  show(read: Alignment, showsAll: boolean): Read {
    this.read = read
    this.cigar = this.seq = this.qual = this.named = undefined
    this.tags = showsAll ? undefined : this.tagsByName
    this.timesAsked = 0
    const view = showsAll ? this.views.with(read.otherFields) : this.views.bare
    if (this.isQualEager) (view as { qual: string }).qual = read.qual
    return view
  }

  /**
   * A loop over `read.qual[i]` is three times as fast without a getter. Once a plugin is seen to
   * loop, later reads have `qual` as a plain field.
   */
  qualities(): string {
    if (++this.timesAsked === TIMES_IN_A_LOOP) {
      const qual = { writable: true, enumerable: true }
      this.views = new LazyObjects(this, { ...READ_FIELDS, qual })
      this.isQualEager = true
    }
    return (this.qual ??= this.read.qual)
  }
}

/**
 * Presents one record at a time to a plugin. The record is decoded only if the plugin reads more
 * than `duplicate` and `setSize`.
 */
export class RecordViewer {
  record!: WrittenRecord
  cigar: string | undefined = undefined
  seq: string | undefined = undefined
  qual: string | undefined = undefined
  tags: Read['tags'] | undefined = undefined
  private readonly views = new LazyObjects<OutputRecord>(this, RECORD_FIELDS)

  get read(): Alignment {
    return this.record.alignment
  }

  show(record: WrittenRecord): OutputRecord {
    this.record = record
    this.cigar = this.seq = this.qual = this.tags = undefined
    return this.views.with(record.otherFields)
  }

  qualities(): string {
    return (this.qual ??= this.read.qual)
  }
}
