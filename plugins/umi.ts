import type { Plugin } from 'sam-dedup'
import * as z from 'zod/mini'

const options = z.strictObject({
  tag: z._default(z.string().check(z.length(2, 'a tag has two characters')), 'RX'),
  from: z._default(z.enum(['tag', 'name'], 'expected tag or name'), 'tag'),
})

/** The UMI, from a tag or from the end of the name. Templates without one count as having the same. */
export default {
  name: 'umi',
  options,
  key({ qname, reads }, { tag, from }) {
    if (from === 'name') return lastField(qname)
    const readOneFirst = reads[1]?.flag & 0x40 ? reads.toReversed() : reads
    return String(readOneFirst.find((read) => tag in read.tags)?.tags[tag] ?? '')
  },
} satisfies Plugin<z.output<typeof options>>

let hasWarned = false

/** Illumina's converters put a UMI after a colon, and UMI-tools after an underscore. */
function lastField(qname: string): string {
  if (!hasWarned && /^([^:]*:){6}\d+$/.test(qname)) {
    hasWarned = true
    console.error(`umi: warning: the name ${qname} ends with its y coordinate, not with a UMI.`)
  }
  return qname.slice(Math.max(qname.lastIndexOf(':'), qname.lastIndexOf('_')) + 1)
}
