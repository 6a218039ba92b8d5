// A template as a plugin sees it.
import type { ReadAlignment } from '../model/alignment.js'
import type { Library } from '../model/header.js'
import type { Read } from '../model/lines.js'
import type { Template as PluginTemplate } from '../model/plugin.js'
import type { Template } from '../model/template.js'
import { type Getters, LazyObjects, SOURCE } from './lazy-objects.js'

const TIMES_IN_A_LOOP = 16
const UMI_ALONE = { umi: null }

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
    return (this[SOURCE].tags ??= this[SOURCE].read.tags)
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
} as Getters<ShownRead>)

const TEMPLATE_FIELDS = Object.getOwnPropertyDescriptors({
  get qname() {
    return this[SOURCE].template.qname
  },
  get library() {
    return this[SOURCE].library.name
  },
  get reads() {
    return this[SOURCE].reads
  },
  get pixel() {
    return this[SOURCE].template.reads[0].pixel
  },
  get umi() {
    const { umi } = this[SOURCE].template
    return umi && umi.text
  },
  get dedupKey() {
    return this[SOURCE].template.key?.text
  },
  get endKeys() {
    return this[SOURCE].template.key?.endTexts
  },
} as Getters<Viewer>)

// These can be read, but a copy leaves them out, all but a `umi` that the template has.
for (const name of ['pixel', 'umi', 'dedupKey', 'endKeys']) TEMPLATE_FIELDS[name].enumerable = false
READ_FIELDS.highQuality.enumerable = false

/** Shows one template at a time. */
export class Viewer {
  template!: Template
  library!: Library
  private shownReads: Read[] | undefined = undefined
  private readonly slots = [new ShownRead(), new ShownRead()]
  private readonly views = new LazyObjects<PluginTemplate>(this, TEMPLATE_FIELDS)

  /** The fields that users add to lines must be parsed, which most built-ins can do without. */
  constructor(private readonly showsOtherFields: boolean) {}

  /** The result is valid until the next call. */
  show(template: Template, library: Library): PluginTemplate {
    this.template = template
    this.library = library
    this.shownReads = undefined
    if (!this.showsOtherFields) return this.views.bare
    const { otherFields, umi } = template
    return this.views.with(
      umi === undefined ? otherFields : otherFields ? { ...otherFields, umi } : UMI_ALONE,
    )
  }

  get reads(): Read[] {
    if (this.shownReads) return this.shownReads
    const { reads } = this.template
    const shown = new Array<Read>(reads.length)
    for (let i = 0; i < reads.length; i++) {
      shown[i] = (this.slots[i] ??= new ShownRead()).show(reads[i], this.showsOtherFields)
    }
    return (this.shownReads = shown)
  }
}

/** One read, and those of its fields that a loop may ask for again and again. */
class ShownRead {
  read!: ReadAlignment
  cigar: string | undefined = undefined
  seq: string | undefined = undefined
  qual: string | undefined = undefined
  tags: Read['tags'] | undefined = undefined
  private views = new LazyObjects<Read>(this, READ_FIELDS)
  private timesAsked = 0
  private isQualEager = false

  show(read: ReadAlignment, showsOtherFields: boolean): Read {
    this.read = read
    this.cigar = this.seq = this.qual = this.tags = undefined
    this.timesAsked = 0
    const view = showsOtherFields ? this.views.with(read.otherFields) : this.views.bare
    if (this.isQualEager) (view as { qual: string }).qual = read.qual
    return view
  }

  /** A loop over `read.qual[i]` is three times as fast without a getter, so such a plugin gets none. */
  qualities(): string {
    if (++this.timesAsked === TIMES_IN_A_LOOP) {
      const qual = { writable: true, enumerable: true }
      this.views = new LazyObjects(this, { ...READ_FIELDS, qual })
      this.isQualEager = true
    }
    return (this.qual ??= this.read.qual)
  }
}
