// The built-in plugins. The named exports are `sam-dedup/plugins`, for users' rules to call. The
// default export is the list used to resolve a plugin name given in an option.
import bisulfite from './bisulfite.js'
import bothEnds from './both-ends.js'
import { checked } from './checked.js'
import commonest from './commonest.js'
import consensus from './consensus.js'
import field from './field.js'
import mappedLength from './mapped-length.js'
import mapq from './mapq.js'
import picard from './picard.js'
import properPair from './proper-pair.js'
import random from './random.js'
import references from './references.js'
import regions from './regions.js'
import sample from './sample.js'
import strand from './strand.js'
import tag from './tag.js'
import top from './top.js'
import totalQuality from './total-quality.js'
import umi from './umi.js'

const [checkedUmi, checkedTag, checkedField] = [checked(umi), checked(tag), checked(field)]
const [checkedTop, checkedConsensus] = [checked(top), checked(consensus)]
// Existing rules may hand their own options on to picard, so it ignores unknown ones.
const checkedPicard = checked(picard, { allowsOthers: true })

export { compareEnds } from './compare-ends.js'
export { totalQuality, checkedPicard as picard, mapq, mappedLength, random, bisulfite, bothEnds }
export { strand, sample, commonest, checkedTop as top }
export { properPair, references, regions, checkedConsensus as consensus }
export { checkedUmi as umi, checkedTag as tag, checkedField as field }

/**
 * A built-in can be given by name to the option for any member that it has, such as --score or
 * --key. Help lists them in this order.
 */
export default [
  totalQuality,
  picard,
  mapq,
  mappedLength,
  random,
  umi,
  tag,
  field,
  bisulfite,
  bothEnds,
  strand,
  sample,
  top,
  commonest,
  properPair,
  references,
  regions,
  consensus,
]
