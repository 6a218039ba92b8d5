// The files in released/ were written by an earlier release. They must never change.
import { readFileSync } from 'node:fs'
import t from 'tap'
import { parseLines, STAGE_NAMES, throughStages } from '../../support/stage.js'
import { linesOf, Workspace } from '../../support/workspace.js'

const saved = (name) => readFileSync(new URL(`released/${name}`, import.meta.url), 'utf8')
const space = new Workspace(t)
const samOf = async (name, stages = [], options = {}) =>
  linesOf(await throughStages(space, saved(name), [...stages, 'sam-write'], options))

const ODD = linesOf(saved('odd.sam'))
const isDuplicate = (line) => line.endsWith('\txd:i:1')
const flagged = (line) =>
  isDuplicate(line) ? line.replace(/\t(\d+)/, (_, flag) => `\t${flag | 0x400}`) : line

t.test('the lines of each stage open whole, and go on through the rest', async (t) => {
  for (const [i, stage] of STAGE_NAMES.slice(0, 4).entries()) {
    const name = `odd.${stage}.ndjson`
    t.same(await samOf(name), ODD, stage)
    t.same(await samOf(name, STAGE_NAMES.slice(i + 1, -1), { mark: true }), ODD.map(flagged), stage)
  }
})

t.test('removed duplicates', async (t) => {
  t.same(
    await samOf('odd.pick-best.ndjson'),
    ODD.filter((line) => !isDuplicate(line)),
  )
})

t.test('marked and tagged duplicates', async (t) => {
  const tagsOf = (line) => {
    const type = line.startsWith('M:1:F:1:1101') ? 'SQ' : 'LB'
    const set = /^M\S+\t(99|147)\t/.test(line) ? '\tDS:i:3\tDI:i:0' : ''
    return `${isDuplicate(line) ? `\tDT:Z:${type}` : ''}${set}`
  }
  const expected = ODD.map((line) => flagged(line) + tagsOf(line))
  const name = 'odd.pick-best-tagged.ndjson'
  t.same(await samOf(name), expected)
  t.same(await samOf(name, ['pick-best'], { mark: true, tagDuplicates: true }), expected)
})

t.test('dropped templates', async (t) => {
  const name = 'odd.pair-group-drop.ndjson'
  t.same(
    await samOf(name),
    ODD.filter((line) => /^[@M]/.test(line)),
  )
  const picked = parseLines(await throughStages(space, saved(name), ['dedup-key', 'pick-best']))
  t.same(picked.at(-1).dropped, { templates: 3, records: 3, unmated: 1 })
})

t.test('the first saved stream', async (t) => {
  for (const stages of [[], ['dedup-key', 'pick-best']]) {
    t.same(await samOf('format-1.ndjson', stages, { mark: true }), linesOf(saved('format-1.sam')))
  }
})
