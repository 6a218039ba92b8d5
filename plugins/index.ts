import bisulfite from './bisulfite.js'
import bothEnds from './both-ends.js'
import field from './field.js'
import mappedLength from './mapped-length.js'
import mapq from './mapq.js'
import picard from './picard.js'
import random from './random.js'
import tag from './tag.js'
import totalQuality from './total-quality.js'
import umi from './umi.js'

export { totalQuality, picard, mapq, mappedLength, random, umi, tag, field, bisulfite, bothEnds }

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
