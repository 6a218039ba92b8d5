import { totalQuality } from 'sam-dedup/plugins'

const mismatches = (t) => t.reads.reduce((sum, read) => sum + read.tags.NM, 0)

export default {
  score: (t) => [-mismatches(t), totalQuality.score(t)],
}
