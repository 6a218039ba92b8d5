// Defines the "canonical form" of an NDJSON line, which is the form that our stages write: no spaces,
// only one way to write each string and integer, and the known fields in a fixed order. Other
// fields may appear anywhere among them. A kernel can scan this form without parsing it; parsing
// every line in every stage would take most of the time of a chain of stages. A line in any other
// form is first parsed, checked, and rewritten in canonical form by the functions here.
import type { AlignmentLine, TemplateLine } from '../../model/lines.js'
import { closeWith, stringify } from '../../util/json.js'

/** The text before and after the qname of a template line. */
export const TEMPLATE_START = '{"type":"template","qname":'
export const ALIGNMENTS_START = ',"alignments":['

/** The known fields of an alignment line, in their order. */
export const ALIGNMENT_FIELDS = (
  'type index qname flag rname pos mapq cigar rnext pnext tlen seq qual tags tagTypes verbatim ' +
  'end fivePrime strand totalQuality'
).split(' ')

const BLANK: Record<string, unknown> = Object.fromEntries(
  ALIGNMENT_FIELDS.map((name) => [name, undefined]),
)

/** The other fields are written apart, since an object would put a name such as "7" first. */
export function canonicalAlignment(line: AlignmentLine): string {
  const known = { ...BLANK }
  const others = Object.create(null) as Record<string, unknown>
  for (const name in line) {
    const fields = Object.hasOwn(BLANK, name) ? known : others
    fields[name] = line[name as keyof AlignmentLine]
  }
  known.type = 'alignment'
  return stringify(known).slice(0, -1) + closeWith(others)
}

export function canonicalTemplate({ qname, alignments, ...fields }: TemplateLine): string {
  return `${TEMPLATE_START}${stringify(qname)}${ALIGNMENTS_START}${alignments.map(canonicalAlignment).join()}]${closeWith({ ...fields, type: undefined })}`
}
