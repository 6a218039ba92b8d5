import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { Flag } from '../../model/flags.js'
import { quote } from '../../util/errors.js'
import { counted } from '../../util/numbers.js'

const SET_THE_FLAGS = `jq -c 'if .type == "template" then (if .duplicate then 1024 else 0 end) as $bit | .alignments[].flag |= . - . % 2048 + . % 1024 + $bit else . end'`

/**
 * Detects lines whose `duplicate` field disagrees with their flags. sam-write uses only the flags,
 * so editing that field has no effect.
 */
export class EditedVerdicts {
  private count = 0
  private example = ''

  add(template: WireTemplate): void {
    const { duplicate, reads, alignments } = template
    if (duplicate === undefined) return
    // Under --primary-only only a duplicate's reads are flagged, so check just the reads if it has
    // any.
    const records = reads.length > 0 ? reads : alignments
    if (records.every(({ flag }) => duplicate === ((flag & Flag.Duplicate) !== 0))) return
    // --primary-only without --mark removes a duplicate's reads, and keeps its other records
    // unflagged. Such a line has a non-zero `setSize`, and was not edited.
    if (reads.length === 0 && duplicate && template.otherFields?.setSize) return
    if (this.count++ === 0) this.example = template.qname
  }

  get warning(): string | undefined {
    if (this.count === 0) return undefined
    return (
      `in ${counted(this.count, 'line')}, such as that of ${quote(this.example)}, the field duplicate disagrees with the flags. The flags were written as they stood. ` +
      `To set them from that field, put this before sam-write:\n${SET_THE_FLAGS}`
    )
  }
}
