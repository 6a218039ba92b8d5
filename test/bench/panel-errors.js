// Holds the reads that a run kept of the simulated panel against the true molecules.
import { parseSam } from '../support/model.js'
import { moleculeOf } from './panel.js'

export class PanelErrors {
  /** Aligned bases. One that is N counts as masked, and not as called. */
  called = 0
  wrong = 0
  masked = 0
  /** For each molecule with a true variant, whether any of its reads shows it. */
  substitutions = new Map()
  indels = new Map()

  add(line) {
    const { qname, pos, cigar, seq } = parseSam(line)
    const id = parseInt(qname)
    const { start, bases, at: variantAt, gap } = moleculeOf(id)
    let [at, offset, isShown] = [pos - start, 0, false]
    for (const [, digits, kind] of cigar.matchAll(/(\d+)(\D)/g)) {
      const length = Number(digits)
      if (gap?.at === at && gap.kind === kind && gap.length === length) isShown = true
      for (let i = 0; kind === 'M' && i < length; i++) {
        const base = seq[offset + i]
        if (base === 'N') this.masked++
        else this.called++
        if (base === bases[at + i]) isShown ||= at + i === variantAt
        else if (base !== 'N') this.wrong++
      }
      if ('MD'.includes(kind)) at += length
      if (kind !== 'D') offset += length
    }
    const variants = gap ? this.indels : variantAt === undefined ? undefined : this.substitutions
    variants?.set(id, variants.get(id) || isShown)
  }

  get wrongInAMillion() {
    return (1e6 * this.wrong) / this.called
  }

  get maskedShare() {
    return this.masked / (this.masked + this.called)
  }

  /** `kind` is `substitutions` or `indels`. */
  shareKept(kind) {
    return [...this[kind].values()].filter(Boolean).length / this[kind].size
  }
}
