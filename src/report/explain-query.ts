import type { Template } from '../model/template.js'
import { Top } from '../util/counts.js'
import { quote } from '../util/errors.js'

/** The most single templates that one query shows, and the most molecules of one set. */
export const MAX_EXPLAINED = 20

const PLACE = /^(.+):(-?\d[\d,]*)(?::[+-])?$/

/** One value of --explain, and what it has found so far. */
export class ExplainQuery<Answer extends { index: number }> {
  /** The sets at its position. */
  readonly sets: Answer[] = []
  /** The templates that it names, and those at its position that are in no set. */
  private readonly templates = new Top<Answer>(MAX_EXPLAINED, byIndex)
  private templateCount = 0
  /** Set if the text can be read as RNAME:POS. A QNAME often can, so both readings are tried. */
  private readonly place: { rname: string; position: number } | undefined
  /** A template's name lacks the ending, such as /1, that its records may have (rule 1). */
  private readonly templateName: string

  constructor(private readonly text: string) {
    const [, rname, position] = PLACE.exec(text) ?? []
    this.place = rname ? { rname, position: Number(position.replaceAll(',', '')) } : undefined
    this.templateName = text.replace(/(?:\/|(?<=^[SED]RR\d+\.\d+)\.)[12]$/, '')
  }

  /** In the order of the input, which is the same in every way of running. */
  get answers(): Answer[] {
    return [...this.templates.items, ...this.sets].sort(byIndex)
  }

  get unshownCount(): number {
    return this.templateCount - this.templates.items.length
  }

  /** Returns whether it is among the first in the input so far, which are the ones that are shown. */
  addTemplate(answer: Answer): boolean {
    this.templateCount++
    this.templates.add(answer)
    return this.templates.items.includes(answer)
  }

  get whyUnanswered(): string {
    const orPlace = this.place ? ", and no read has its 5' end there" : ''
    return `no template is named ${quote(this.text)}${orPlace}`
  }

  names({ qname }: Template): boolean {
    return qname === this.text || qname === this.templateName
  }

  /** Under --full-length, a key also has an end that is no read's 5' end. */
  isAtEndOf({ reads, key }: Template): boolean {
    const { place } = this
    if (!place) return false
    const { rname, position } = place
    return (
      reads.some(
        (read) => read.fivePrime === position && [read.rname, read.reference].includes(rname),
      ) ||
      (key?.ends.some((end) => end.fivePrime === position && end.reference === rname) ?? false)
    )
  }
}

function byIndex(a: { index: number }, b: { index: number }): number {
  return a.index - b.index
}
