// The plain form of a line: as our stages write it, with no spaces and the known fields first, in
// order. Parsing every line in every stage would take most of a chain's time, and a kernel can scan
// this form instead. A line in any other form is parsed, checked, and rewritten here first.
import type { AlignmentLine, TemplateLine } from '../../model/lines.js'
import { closeWith, stringify } from '../../util/json.js'

/** What comes before and after the qname of a template. */
export const TEMPLATE_START = '{"type":"template","qname":'
export const ALIGNMENTS_START = ',"alignments":['

export function plainAlignment(line: AlignmentLine): string {
  const { index, qname, flag, rname, pos, mapq, cigar, rnext, pnext, tlen, seq, qual, ...more } =
    line
  const { tags, tagTypes, verbatim, end, fivePrime, strand, totalQuality, ...others } = more
  const fields = {
    type: 'alignment',
    index,
    qname,
    flag,
    rname,
    pos,
    mapq,
    cigar,
    rnext,
    pnext,
    tlen,
    seq,
    qual,
  }
  const known = Object.assign(fields, {
    tags,
    tagTypes,
    verbatim,
    end,
    fivePrime,
    strand,
    totalQuality,
  })
  return stringify(known).slice(0, -1) + closeWith({ ...others, type: undefined })
}

export function plainTemplate({ qname, alignments, ...fields }: TemplateLine): string {
  return `${TEMPLATE_START}${stringify(qname)}${ALIGNMENTS_START}${alignments.map(plainAlignment).join()}]${closeWith({ ...fields, type: undefined })}`
}

const UP_TO_FLAG = /(\{"type":"alignment","index":\d+,"qname":"(?:[^"\\]|\\.)*","flag":)(\d+)/g

/** Takes a plain template line with `count` alignments. */
export function editFlags(text: string, count: number, edit: (flag: number) => number): string {
  const edited = text.replace(UP_TO_FLAG, (_, start: string, flag: string) => {
    count--
    return `${start}${edit(Number(flag))}`
  })
  if (count === 0) return edited
  // A field of the user's own holds something that looks like an alignment.
  const line = JSON.parse(text) as TemplateLine
  for (const record of line.alignments) record.flag = edit(record.flag)
  return plainTemplate(line)
}
