import t from 'tap'
import { qualitySum, verdictsOf } from '../../support/model.js'
import { raggedReads } from '../../support/ragged-reads.js'
import { seededRandom } from '../../support/random.js'
import { compareWays } from '../../support/ways.js'
import { Workspace } from '../../support/workspace.js'

const LINES = raggedReads(seededRandom(1), 600)
const RAGGED = { fullLength: true, tolerance: 2 }

for (const options of [
  { mark: true, tagDuplicates: true, pick: 'top,n=2' },
  { umi: 'RX,duplex=true', umiIndels: true, tagMolecules: true, collapse: 'consensus' },
]) {
  t.test(`joined sets are the same in every way, with ${Object.keys(options)}`, async (t) => {
    const space = new Workspace(t, { 'in.sam': LINES })
    const { stats, metrics } = await compareWays(space, { ...RAGGED, ...options })
    const umiOf = options.umi && (({ tag }) => tag('RX'))
    const { counts } = verdictsOf(LINES, qualitySum, {
      ...RAGGED,
      umiOf,
      isDuplex: !!umiOf,
      hasIndels: true,
    })
    t.has(stats, { joinedSets: counts.joinedSets, sets: counts.sets })
    t.notMatch(metrics, /NaN|Infinity/)
  })
}
