import bisulfite from './bisulfite.js'
import bothEnds from './both-ends.js'
import { checked } from './checked.js'
import field from './field.js'
import mappedLength from './mapped-length.js'
import mapq from './mapq.js'
import picard from './picard.js'
import random from './random.js'
import tag from './tag.js'
import totalQuality from './total-quality.js'
import umi from './umi.js'

const [checkedUmi, checkedTag, checkedField] = [checked(umi), checked(tag), checked(field)]

export { totalQuality, picard, mapq, mappedLength, random, bisulfite, bothEnds }
export { checkedUmi as umi, checkedTag as tag, checkedField as field }

/** Each can be named after --score or --key. Help lists them in this order. */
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
]
