import type { Template } from '../model/template.js'
import { quote } from '../util/errors.js'

const PLACE = /^(.+):(-?\d[\d,]*)(?::[+-])?$/

/** One value of --explain, and what it has found so far. */
export class ExplainQuery<Answer> {
  readonly answers: Answer[] = []
  /** Set if the text can be read as RNAME:POS. A QNAME often can, so both readings are tried. */
  private readonly place: { rname: string; position: number } | undefined
  /** A template's name lacks the ending, such as /1, that its records may have (rule 1). */
  private readonly templateName: string

  constructor(private readonly text: string) {
    const [, rname, position] = PLACE.exec(text) ?? []
    this.place = rname ? { rname, position: Number(position.replaceAll(',', '')) } : undefined
    this.templateName = text.replace(/(?:\/|(?<=^[SED]RR\d+\.\d+)\.)[12]$/, '')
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
