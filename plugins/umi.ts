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
    // Illumina's converters put it after a colon, and UMI-tools after an underscore.
    if (from === 'name')
      return qname.slice(Math.max(qname.lastIndexOf(':'), qname.lastIndexOf('_')) + 1)
    const readOneFirst = reads[1]?.flag & 0x40 ? reads.toReversed() : reads
    return String(readOneFirst.find((read) => tag in read.tags)?.tags[tag] ?? '')
  },
} satisfies Plugin<z.output<typeof options>>
