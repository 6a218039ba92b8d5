// A template as a plugin sees it. The fields are getters, so a plugin pays only for those that it
// reads, and they are the objects' own, so a spread or Object.keys sees them. The objects are made
// once, and take no new fields, which would still be there for the next template.
import type { ReadAlignment } from '../model/alignment.js'
import type { Library } from '../model/header.js'
import type { AlignmentLine, Read } from '../model/lines.js'
import type { Template as PluginTemplate } from '../model/plugin.js'
import type { Template } from '../model/template.js'

/** Returns a function that shows a template. Each result is valid until the next call. */
export function templateViewer(): (template: Template, library: Library) => PluginTemplate {
  const viewers = [readViewer(), readViewer()]
  let template: Template
  let library: Library
  let reads: Read[]
  const view = finished({
    get qname() {
      return template.qname
    },
    get library() {
      return library.name
    },
    get reads() {
      return reads
    },
  })
  return (shown, itsLibrary) => {
    template = shown
    library = itsLibrary
    reads = shown.reads.map((read, i) => (viewers[i] ??= readViewer())(read))
    return shown.otherFields ? { ...shown.otherFields, ...view } : view
  }
}

function readViewer(): (read: ReadAlignment) => Read {
  let read: ReadAlignment
  let qual: string | undefined
  let tags: Read['tags'] | undefined
  const view = finished<Read & AlignmentLine>({
    get type() {
      return 'alignment' as const
    },
    get index() {
      return read.index
    },
    get qname() {
      return read.qname
    },
    get flag() {
      return read.flag
    },
    get rname() {
      return read.rname
    },
    get pos() {
      return read.pos
    },
    get mapq() {
      return read.mapq
    },
    get cigar() {
      return read.cigar
    },
    get rnext() {
      return read.rnext
    },
    get pnext() {
      return read.pnext
    },
    get tlen() {
      return read.tlen
    },
    get seq() {
      return read.seq
    },
    get qual() {
      return (qual ??= read.qual)
    },
    get tags() {
      return (tags ??= read.tags)
    },
    get tagTypes() {
      return read.toLine().tagTypes
    },
    get end() {
      return read.end!
    },
    get fivePrime() {
      return read.fivePrime
    },
    get strand() {
      return read.strand
    },
    get totalQuality() {
      return read.totalQuality
    },
  })
  return (shown) => {
    read = shown
    qual = tags = undefined
    return shown.otherFields ? { ...shown.otherFields, ...view } : view
  }
}

function finished<View extends object>(view: View): View {
  const inspect = Symbol.for('nodejs.util.inspect.custom')
  return Object.preventExtensions(
    Object.defineProperty(view, inspect, { value: () => ({ ...view }) }),
  )
}
