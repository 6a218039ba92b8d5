// The recipes of the manual, run as they stand on thousands of reads, and held to a naive count.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { ROOT } from '../../support/commands.js'
import { parseSam } from '../../support/model.js'
import { needs, Workspace } from '../../support/workspace.js'

const PAGE = readFileSync(join(ROOT, 'man/sam-dedup-recipes.7.md'), 'utf8')
const LINES = [...simulate({ records: 10_000, libraries: 1, duplicates: 0.4, umiLength: 8 })]
const READS = LINES.filter((line) => !line.startsWith('@'))
  .map(parseSam)
  .filter(isRead)

function isRead({ flag }) {
  return !(flag & 0x904)
}

/** Runs the commands under a heading of the page, with the simulated reads as its sample.sam. */
async function runRecipe(t, heading) {
  const section = PAGE.split(/^#+ /m).find((text) => text.startsWith(heading))
  const space = new Workspace(t, { 'sample.sam': LINES })
  for (const [, code, name] of section.matchAll(/^```js\n(\/\/ (\S+)[^]*?)^```/gm)) {
    space.write(name, code)
  }
  const printed = await space.lines(section.match(/(?<=^\$ ).*/gm).join('\n'))
  return { space, printed }
}

/** Rule 2 of sam-dedup(1). */
function endKey({ flag, rname, pos, cigar }) {
  const total = (pattern) => (cigar.match(pattern) ?? []).reduce((sum, op) => sum + parseInt(op), 0)
  return flag & 0x10
    ? `${rname}:${pos + total(/\d+[MD]|\d+S$/g) - 1}:-`
    : `${rname}:${pos - total(/^\d+S/g)}:+`
}

function groupsOf(items, keyOf) {
  const groups = new Map()
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item])
  return [...groups.values()]
}

t.test('one template is left for each start of read 1', needs('samtools'), async (t) => {
  const { space } = await runRecipe(t, 'CUT&RUN')
  const startsOf = (reads) => reads.filter(({ flag }) => !(flag & 0x80)).map(endKey)
  const kept = (await space.lines('samtools view starts.bam')).map(parseSam).filter(isRead)
  t.same(startsOf(kept).sort(), [...new Set(startsOf(READS))].sort())
})

t.test(
  'a consensus caller gets every pair, and each molecule in one run',
  needs('samtools'),
  async (t) => {
    const { space, printed } = await runRecipe(t, 'Consensus calling')
    const records = (await space.lines('samtools view molecules.bam')).map(parseSam)
    const pairs = groupsOf(READS, ({ qname }) => qname).filter((reads) => reads.length === 2)
    t.equal(records.length, 2 * pairs.length)
    t.equal(printed.length, new Set(records.map(({ tag }) => tag('MI'))).size)
    t.same(
      records.filter(({ tag }) => !tag('MC') || !tag('MQ') || !tag('MI')),
      [],
    )
  },
)
