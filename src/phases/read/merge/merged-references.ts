import { References } from '../../../formats/references.js'
import { type Header, headerField } from '../../../model/header.js'
import { DedupError, quote } from '../../../util/errors.js'

const REMEDY = 'Give inputs that were aligned to one reference.'

/**
 * The merged @SQ lines of several inputs. Each reference appears once, under its first name seen.
 */
export class MergedReferences {
  readonly lines: string[] = []
  /** The name of the input that each line came from. */
  private readonly givers: string[] = []
  /** Each reference's number, by its name and by each alias. */
  private readonly ids = new Map<string, number>()
  /** Whether every input so far has had all of the references, in the same order. */
  areShared = true
  private isFirst = true
  private hasWarned = false

  constructor(private readonly warn: (message: string) => void) {}

  /** Returns the number that each of the input's references has in the merged header. */
  add(header: Header, input: string): number[] {
    const references = new References(header)
    const names = Array.from({ length: references.count }, (_, id) => [references.name(id)])
    for (const [alias, { id }] of header.aliases) names[id].push(alias)
    const countBefore = this.lines.length
    const ids = names.map((all, id) => this.place(references.line(id), all, input))
    this.checkDistinct(ids, references, input)
    ids.forEach((merged, id) => {
      for (const name of names[id]) if (!this.ids.has(name)) this.ids.set(name, merged)
    })
    const isSame = ids.length === countBefore && ids.every((merged, id) => merged === id)
    this.areShared &&= this.isFirst || isSame
    this.isFirst = false
    return ids
  }

  private place(line: string, names: string[], input: string): number {
    const id = names.map((name) => this.ids.get(name)).find((id) => id !== undefined)
    if (id === undefined) {
      this.givers.push(input)
      return this.lines.push(line) - 1
    }
    const [length, knownLength] = [line, this.lines[id]].map((each) => headerField(each, 'LN'))
    const reference = `the reference ${quote(names[0])}`
    if (length !== knownLength && Number(length) !== Number(knownLength)) {
      const cause = `${reference} has the length ${length ?? 'unknown'} here, but ${knownLength ?? 'unknown'} in ${this.givers[id]}`
      throw new DedupError(input, { cause, remedy: REMEDY })
    }
    const [sum, knownSum] = [line, this.lines[id]].map((each) => headerField(each, 'M5'))
    if (sum && knownSum && sum.toLowerCase() !== knownSum.toLowerCase()) {
      this.warnOnce(`${reference} has another M5 in ${input} than in ${this.givers[id]}. ${REMEDY}`)
    }
    return id
  }

  private checkDistinct(ids: number[], references: References, input: string): void {
    const taken = new Map<number, number>()
    ids.forEach((merged, id) => {
      const other = taken.get(merged)
      taken.set(merged, id)
      if (other === undefined) return
      const both = `${quote(references.name(other))} and ${quote(references.name(id))}`
      const cause = `${both} are two references here, but names of one in ${this.givers[merged]}`
      throw new DedupError(input, { cause, remedy: REMEDY })
    })
  }

  private warnOnce(message: string): void {
    if (!this.hasWarned) this.warn(message)
    this.hasWarned = true
  }
}
