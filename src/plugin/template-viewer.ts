// A template, or the templates of a set, as a plugin sees them.
import type { Library } from '../model/header.js'
import type { Read, Score } from '../model/lines.js'
import type { ScoredTemplate, TemplateView } from '../model/plugin.js'
import { pixelInName, type PixelReader, type Template } from '../model/template.js'
import { type Getters, LazyObjects, SOURCE } from './lazy-objects.js'
import { ReadViewer } from './read-viewer.js'

const UMI_ALONE = { umi: null }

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
  get sample() {
    return this[SOURCE].template.readGroup.sample
  },
  get pixel() {
    return this[SOURCE].pixelOf(this[SOURCE].template)
  },
  get umi() {
    const { umi } = this[SOURCE].template
    return umi && umi.text
  },
  get umiStrand() {
    return this[SOURCE].template.umiStrand
  },
  get dedupKey() {
    return this[SOURCE].template.key?.text
  },
  get endKeys() {
    return this[SOURCE].template.key?.endTexts
  },
} as Getters<TemplateViewer>)

// A plugin can read these, but a spread or JSON.stringify leaves them out. Under --umi, `show`
// makes `umi` visible.
for (const name of ['sample', 'pixel', 'umi', 'umiStrand', 'dedupKey', 'endKeys']) {
  TEMPLATE_FIELDS[name].enumerable = false
}

const SCORED_FIELDS = {
  ...TEMPLATE_FIELDS,
  ...Object.getOwnPropertyDescriptors({
    get score() {
      return this[SOURCE].score
    },
  } as Getters<TemplateViewer>),
}

/** Presents one template at a time to a plugin. */
export class TemplateViewer {
  template!: Template
  library!: Library
  /** `score` and `place` are set only for a member of a set. */
  score: Score | undefined = undefined
  place = -1
  private shownReads: Read[] | undefined = undefined
  private readonly readViewers = [new ReadViewer(), new ReadViewer()]
  private readonly views: LazyObjects<TemplateView>

  /** For `showsAll`, see ReadViewer. */
  constructor(
    private readonly showsAll: boolean,
    readonly pixelOf: PixelReader = pixelInName,
    fields: PropertyDescriptorMap = TEMPLATE_FIELDS,
  ) {
    this.views = new LazyObjects(this, fields)
  }

  /** The result is valid until the next call. */
  show(template: Template, library: Library): TemplateView {
    this.template = template
    this.library = library
    this.shownReads = undefined
    if (!this.showsAll) return this.views.bare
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
      shown[i] = (this.readViewers[i] ??= new ReadViewer()).show(reads[i], this.showsAll)
    }
    return (this.shownReads = shown)
  }
}

/** Presents the templates of one set at a time to a plugin, each with its score. */
export class SetViewer {
  private readonly viewers: TemplateViewer[] = []
  private size = 0

  constructor(private readonly pixelOf: PixelReader) {}

  /** The result is valid until the next call. */
  show(templates: readonly Template[], scores: readonly Score[]): ScoredTemplate[] {
    this.size = templates.length
    return templates.map((template, place) => {
      this.viewers[place] ??= new TemplateViewer(true, this.pixelOf, SCORED_FIELDS)
      const viewer = this.viewers[place]
      viewer.score = scores[place]
      viewer.place = place
      return viewer.show(template, template.library!) as ScoredTemplate
    })
  }

  /** The index of a template among those last shown, or -1 for any other value. */
  placeOf(view: unknown): number {
    const viewer = (view as { [SOURCE]?: TemplateViewer } | undefined)?.[SOURCE]
    const isShown = viewer && viewer.place < this.size && this.viewers[viewer.place] === viewer
    return isShown ? viewer.place : -1
  }
}
