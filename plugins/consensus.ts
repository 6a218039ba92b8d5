// Rule 18 of sam-dedup-consensus(7), whose steps the comments number. To change the model, copy all
// the files consensus*.ts.
import type { CollapsedRead, Context, Plugin, Read, ScoredTemplate } from 'sam-dedup'
import * as z from 'zod/mini'
import { gapsOf, type PlacedRead, placeRead } from './consensus-columns.js'
import { mismatchTags } from './consensus-md.js'
import { type Call, callRead } from './consensus-votes.js'

function wholeNumber(least: number): z.ZodMiniOptional<z.ZodMiniInt> {
  const hint = `expected a whole number of ${least} or more`
  return z.optional(z.int(hint).check(z.minimum(least, hint)))
}

const options = z.strictObject({
  min: wholeNumber(1),
  perStrand: wholeNumber(0),
  minQuality: wholeNumber(0),
})

type ConsensusOptions = z.output<typeof options>

/** Gives one template of each set the bases that all its templates call together. */
export default {
  name: 'consensus',
  options,
  pure: true,
  collapse(templates, options: ConsensusOptions = {}, context?: Context) {
    const { min = 1, perStrand = 0, minQuality = 10 } = options
    const copies = templates.map(({ reads }) => reads.map(placeRead))
    const isDuplex = templates[0].umiStrand !== undefined
    const strands = isDuplex ? splitByStrand(copies, templates) : [copies]

    // 1. A set with too few templates is left out.
    if (templates.length < min) return null
    if (isDuplex && strands.some(({ length }) => length < perStrand)) return null
    if (!isDuplex && perStrand > 0) {
      context?.warn('perStrand has no effect without a duplex UMI, such as --umi RX,duplex=true.')
    }

    // 2. The survivor is the best of the templates with the commonest gaps.
    const best = indexOfCommonest(copies.map(gapsOf))
    const survivor = templates[best]

    const reads = survivor.reads.map((read, i): CollapsedRead => {
      if (read.seq === '*') return {}
      // 3 to 6. Each template votes in each column of the read.
      const call = callRead(copies[best][i], strands, minQuality)
      // 7. The tags describe the votes and the new bases.
      const tags = depthTags(call, isDuplex)
      if (call.seq !== read.seq) {
        Object.assign(tags, mismatchTags(read, copies[best][i].blocks, call.seq))
        warnOfStaleCigar(read, context)
      }
      return { seq: call.seq, qual: call.qual, tags }
    })
    return { survivor, reads }
  },
} satisfies Plugin<ConsensusOptions>

function splitByStrand(copies: PlacedRead[][], templates: ScoredTemplate[]): PlacedRead[][][] {
  const strands: PlacedRead[][][] = [[], []]
  copies.forEach((copy, i) => strands[templates[i].umiStrand === 'B' ? 1 : 0].push(copy))
  return strands
}

/** The first of the commonest lists of gaps. Between equally common lists, the shorter wins. */
function indexOfCommonest(gaps: string[][]): number {
  if (gaps.every(({ length }) => length === 0)) return 0
  const texts = gaps.map((list) => list.join())
  const counts = new Map<string, number>()
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1)
  return texts.reduce((best, text, i) => {
    const lead = counts.get(text)! - counts.get(texts[best])! || gaps[best].length - gaps[i].length
    return lead > 0 ? i : best
  }, 0)
}

function depthTags(call: Call, isDuplex: boolean): Record<string, number> {
  const { mostVotes: cD, fewestVotes: cM, shareAgainst: cE } = call
  // The key with a type keeps cE a float where it is 0. The plain one is for rules that call this.
  if (!isDuplex) return { cD, cM, cE, 'cE:f': cE }
  return { cD, cM, cE, 'cE:f': cE, aD: call.mostVotesOfA, bD: call.mostVotesOfB }
}

function warnOfStaleCigar({ qname, cigar }: Read, context?: Context): void {
  if (!/[=X]/.test(cigar)) return
  context?.warn(
    `the bases of ${qname} changed, but the = and X of its CIGAR still describe the old ones, as in every such read. Go by MD, or align with M in place of = and X.`,
  )
}
