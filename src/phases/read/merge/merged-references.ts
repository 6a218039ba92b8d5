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
  private hasWarned = false

  constructor(private readonly warn: (message: string) => void) {}

  /**
   * Returns the number that each of the input's references has in the merged header, and the new
   * name for each name or alias that differs there. The merged header may lack the input's aliases.
   */
  add(header: Header, input: string): { ids: number[]; names: Map<string, string> } {
    const own = Array.from({ length: header.referenceCount }, (_, id) => [header.referenceName(id)])
    for (const [alias, { id }] of header.aliases) own[id].push(alias)
    const ids = own.map((all, id) => this.place(header.referenceLine(id), all, input))
    this.checkDistinct(ids, header, input)
    const names = new Map<string, string>()
    ids.forEach((merged, id) => {
      const mergedName = headerField(this.lines[merged], 'SN') ?? ''
      for (const name of own[id]) {
        if (!this.ids.has(name)) this.ids.set(name, merged)
        if (name !== mergedName) names.set(name, mergedName)
      }
    })
    return { ids, names }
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
    if (sum && knownSum && sum.toLowerCase() !== knownSum.toLowerCase() && !this.hasWarned) {
      this.warn(`${reference} has another M5 in ${input} than in ${this.givers[id]}. ${REMEDY}`)
      this.hasWarned = true
    }
    return id
  }

  private checkDistinct(ids: number[], header: Header, input: string): void {
    const taken = new Map<number, number>()
    ids.forEach((merged, id) => {
      const other = taken.get(merged)
      taken.set(merged, id)
      if (other === undefined) return
      const both = `${quote(header.referenceName(other))} and ${quote(header.referenceName(id))}`
      const cause = `${both} are two references here, but names of one in ${this.givers[merged]}`
      throw new DedupError(input, { cause, remedy: REMEDY })
    })
  }
}
