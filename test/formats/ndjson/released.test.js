// The NDJSON files in released/ were written by earlier releases. They must never change.
// Commit 8fc1fc2 wrote umi.* and *-with-options. For the other odd.* it wrote what its predecessor had.
// Commit ede108b wrote the same umi.* at every stage, and also *-filtered and *-rules.
import { readFileSync } from 'node:fs'
import t from 'tap'
import { parseLines, STAGE_NAMES, throughStages } from '../../support/stage.js'
import { linesOf, Workspace } from '../../support/workspace.js'

const saved = (name) => readFileSync(new URL(`released/${name}`, import.meta.url), 'utf8')
const space = new Workspace(t)
const samOf = async (name, stages = [], options = {}) =>
  linesOf(await throughStages(space, saved(name), [...stages, 'sam-write'], options))

const withAndWithoutOptions = (stem) => [`${stem}.ndjson`, `${stem}-with-options.ndjson`]

const ODD = linesOf(saved('odd.sam'))
const isDuplicate = (line) => line.includes('\txd:i:1')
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
  for (const name of withAndWithoutOptions('odd.pick-best-tagged')) {
    t.same(await samOf(name), expected)
    t.same(await samOf(name, ['pick-best'], { mark: true, tagDuplicates: true }), expected)
  }
})

t.test('dropped templates', async (t) => {
  for (const name of withAndWithoutOptions('odd.pair-group-drop')) {
    t.same(
      await samOf(name),
      ODD.filter((line) => /^[@M]/.test(line)),
    )
    const picked = parseLines(await throughStages(space, saved(name), ['dedup-key', 'pick-best']))
    t.same(picked.at(-1).dropped, { templates: 3, records: 3, unmated: 1 })
  }
})

t.test('the first saved stream', async (t) => {
  for (const stages of [[], ['dedup-key', 'pick-best']]) {
    t.same(await samOf('format-1.ndjson', stages, { mark: true }), linesOf(saved('format-1.sam')))
  }
})

const UMI = linesOf(saved('umi.sam'))
const withMolecule = (line) => flagged(line).replace(/\txm:Z:(\S+)$/, '$&\tMI:Z:$1')
/** The lines that were saved with duplex keys have no strand for a template without a UMI. */
const withStrand = (line) => line.replace(/\tMI:Z:\d+$/, '$&/A')
const TAGGING = { mark: true, tagMolecules: true }

t.test('the lines of each stage of a run with --umi', async (t) => {
  const tagged = UMI.map(withMolecule)
  const options = { ...TAGGING, umi: 'RX,duplex=true', key: 'tag,name=CB' }
  for (const [i, stage] of STAGE_NAMES.slice(0, 4).entries()) {
    const name = `umi.${stage}.ndjson`
    t.same(await samOf(name), UMI, stage)
    t.same(
      await samOf(name, STAGE_NAMES.slice(i + 1, -1), options),
      stage === 'dedup-key' ? tagged : tagged.map(withStrand),
      stage,
    )
  }
  t.same(
    await samOf('umi.pick-best.ndjson'),
    UMI.filter((line) => !isDuplicate(line)),
  )
  t.same(await samOf('umi.pick-best-tagged.ndjson'), UMI.map(withMolecule))
  t.same(await samOf('umi.pick-best-tagged.ndjson', ['pick-best'], TAGGING), UMI.map(withMolecule))
})

t.test('the lines of a run with a filter, a pick and added tags', async (t) => {
  const expected = linesOf(saved('umi.pick-best-rules.sam'))
  const rules = { mark: true, pick: (set) => set.at(-1), addTags: (r) => ({ ZS: r.setSize }) }
  t.same(await samOf('umi.pick-best-rules.ndjson'), expected)
  t.same(await samOf('umi.dedup-key-filtered.ndjson', ['pick-best'], rules), expected)
})

t.test('the saved options reach the @PG line', async (t) => {
  space.write('saved.ndjson', saved('umi.pick-best-tagged.ndjson'))
  t.match(
    await space.out('sam-write saved.ndjson'),
    'CL:dedup-key --key tag,name=CB --umi RX,duplex=true | pick-best --mark --tag-molecules | sam-write',
  )
})

t.test("today's members work on saved lines", async (t) => {
  const options = {
    umi: 'RX,duplex=true',
    filter: (template) => template.qname !== 'lone',
    pick: (set) => set.at(-1),
    addTags: ({ setSize }) => ({ ZS: setSize }),
  }
  const sizesAfter = async (name, stages) =>
    (await samOf(name, stages, options))
      .filter((line) => /^\w+\t(0|99|163)\t/.test(line))
      .map((line) => line.replace(/\t.*\tZS:i:/, ' '))
  t.same(await sizesAfter('umi.dedup-key.ndjson', ['pick-best']), [
    'error 3',
    'other 1',
    'cell 1',
    'noUmi 1',
    'loneCopy 2',
  ])
  t.same(await sizesAfter('umi.annotate-5p.ndjson', STAGE_NAMES.slice(2, 5)), [
    'error 4',
    'other 1',
    'noUmi 1',
    'loneCopy 1',
  ])
})
