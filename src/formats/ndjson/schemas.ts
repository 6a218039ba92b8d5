// The schemas against which a stage validates its input lines. Fields that are not named here pass
// through unchecked.
import * as z from 'zod/mini'
import { MAX_NAME_LENGTH } from '../../kernels/binding/abi.js'
import { MAX_TOLERANCE } from '../../kernels/binding/wire-abi.js'
import { FORMAT_VERSION } from '../../model/lines.js'
import { wholeNumber } from '../../util/schemas.js'

const MAX_POSITION = 2 ** 31 - 1

const text = z.string('a string')
const field = text.check(z.regex(/^[^\t\n\r]*$/, 'text without tabs or line ends'))
const position = z.nullable(z.int('a whole number or null'))
const number = z.nullable(z.number())

export const headerSchema = z.object({
  format: z.literal(FORMAT_VERSION, `${FORMAT_VERSION}, the only version that this release reads`),
  lines: z.array(text.check(z.regex(/^@[^\n]*$/, 'one SAM header line')), 'an array of strings'),
  source: z.optional(text),
  options: z.optional(z.record(z.string(), text, 'an object of strings')),
})

export const endSchema = z.object({
  complete: z.optional(z.boolean('true or false')),
  missingKey: z.optional(wholeNumber(0)),
  droppedBy: z.optional(z.record(z.string(), wholeNumber(0), 'an object of numbers')),
  dropped: z.optional(
    z.object({ templates: wholeNumber(0), records: wholeNumber(0), unmated: wholeNumber(0) }),
  ),
})

/** When rnext is *, pnext has no meaning and may be any number. */
const hasFittingPnext = z.refine<{ rnext: string; pnext: number }>(
  ({ rnext, pnext }) => rnext === '*' || (pnext >= 0 && pnext <= MAX_POSITION),
  { path: ['pnext'], error: `a whole number from 0 to ${MAX_POSITION}` },
)

const alignmentFields = z.object(
  {
    index: wholeNumber(0),
    qname: text.check(z.maxLength(MAX_NAME_LENGTH, `at most ${MAX_NAME_LENGTH} characters`)),
    flag: wholeNumber(0, 0xffff),
    rname: text,
    pos: wholeNumber(0, MAX_POSITION),
    mapq: wholeNumber(0, 0xff),
    cigar: text,
    rnext: text,
    pnext: z.int('a whole number'),
    tlen: wholeNumber(-MAX_POSITION - 1, MAX_POSITION),
    seq: text,
    qual: text,
    tags: z.object({}, 'an object'),
    tagTypes: z.optional(text),
  },
  'an object',
)

export const alignmentSchema = alignmentFields.check(hasFittingPnext)

/** The fields that a line may leave out, with SAM's values for "not given". */
export const ALIGNMENT_DEFAULTS = {
  mapq: 255,
  rnext: '*',
  pnext: 0,
  tlen: 0,
  seq: '*',
  qual: '*',
  tags: {},
}

export const annotatedSchema = z
  .extend(alignmentFields, {
    end: position,
    fivePrime: position,
    strand: z.enum(['+', '-'], '"+" or "-"'),
    totalQuality: z.number('a number'),
  })
  .check(hasFittingPnext)

/**
 * The schema for sam-write. That stage validates the SAM text that it produces, but there a tab
 * inside a field would look like a separator, so this schema rejects tabs.
 */
export const printableSchema = z
  .extend(alignmentFields, {
    qname: field,
    rname: field,
    cigar: field,
    rnext: field,
    seq: field,
    qual: field,
    tags: z.record(
      z.string().check(z.regex(/^[A-Za-z][A-Za-z0-9](#\d+)?$/)),
      z.union(
        [number, field, z.array(number)],
        'a string without tabs, a number or an array of numbers',
      ),
      'an object whose keys are two-character tag names',
    ),
    verbatim: z.optional(z.record(z.string(), field, 'an object')),
  })
  .check(hasFittingPnext)

export const templateSchema = z.object({
  qname: text,
  alignments: z.array(z.unknown(), 'an array'),
})

export const keySchema = z.object({
  library: z.optional(text),
  dedupKey: z.nullable(z.string('a string or null')),
  endKeys: z.optional(z.array(text, 'an array of strings')),
  tolerance: z.optional(wholeNumber(0, MAX_TOLERANCE)),
  umi: z.nullish(z.union([z.string(), z.number()], 'a string, a number or null')),
  umiStrand: z.nullish(z.enum(['A', 'B'], '"A" or "B"')),
})
