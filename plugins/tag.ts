import type { Plugin } from 'sam-dedup'
import * as z from 'zod/mini'

const HINT = 'expected a tag of two characters, as in tag,name=CB'
const options = z.strictObject({ name: z.string(HINT).check(z.length(2, HINT)) })

/** Any tag, such as a cell barcode: that of read 1, or else of its mate. */
export default {
  name: 'tag',
  options,
  key({ reads }, { name }) {
    const readOneFirst = reads[1]?.flag & 0x40 ? reads.toReversed() : reads
    return String(readOneFirst.find((read) => name in read.tags)?.tags[name] ?? '')
  },
} satisfies Plugin<z.output<typeof options>>
