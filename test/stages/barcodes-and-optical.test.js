// The two options of the stages that exist for Picard's form. test/slow/peers holds them to Picard.
import t from 'tap'
import { chainLines, dedupLines } from '../support/library.js'
import { HEADER, isFlagged, namesOf, pair, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

t.test('a lone read loses to a pair by the barcode of the read at that end', async (t) => {
  const read = (name, flag, pos, barcode) => record(name, flag, pos, { tags: [`BX:Z:${barcode}`] })
  const lines = [
    ...HEADER,
    ...[read('pair', 99, 100, 'A|'), read('pair', 147, 300, 'C')],
    ...[read('other-pair', 99, 100, 'A|'), read('other-pair', 147, 300, 'G')],
    ...[read('same-1', 73, 100, 'A|'), read('other-1', 73, 100, 'C')],
    ...[read('same-2', 153, 300, 'C'), read('other-2', 153, 300, 'A|')],
    read('other-read', 137, 100, 'A|'),
  ]
  const key = ['tag,name=BX,read=1', 'tag,name=BX,read=2']
  const space = new Workspace(t)
  const { lines: records } = await dedupLines(space, lines, { mark: true, key })
  t.same(namesOf(records, isFlagged), ['same-1', 'same-2'])
  t.same(await chainLines(space, lines, { mark: true, key }), records)
})

t.test('--remove-optical removes those, and marks the other duplicates', async (t) => {
  const [best, near, far] = [1000, 1050, 9000].map((x) => `A:1:FC:1:1101:${x}:1000`)
  const lines = [...HEADER, ...[best, near, far].flatMap((name) => pair(name))]
  const options = { mark: true, removeOptical: true }
  const { lines: records, stats } = await dedupLines(new Workspace(t), lines, options)
  t.same(namesOf(records), [best, far])
  t.same(namesOf(records, isFlagged), [far])
  t.has(stats, { duplicatePairs: 2, opticalDuplicatePairs: 1, recordsWritten: 4 })
})
