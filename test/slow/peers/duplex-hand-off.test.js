// The manual's hand-off to another consensus caller, with the options that it gives for duplex UMIs.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { simulatePanel } from '../../bench/panel.js'
import { ROOT } from '../../support/commands.js'
import { parseSam } from '../../support/model.js'
import { needs, Workspace } from '../../support/workspace.js'

const COMMANDS = readFileSync(join(ROOT, 'man/sam-dedup-recipes.7.md'), 'utf8')
  .split(/^#+ /m)
  .find((section) => section.startsWith('Consensus calling'))
  .match(/(?<=^\$ ).*/gm)
  .join('\n')
  .replace('--umi RX --key strand', '--umi RX,duplex=true')

const runsOf = (values) => values.filter((value, i) => value !== values[i - 1])

async function tagsAfterHandOff(t, input) {
  const space = new Workspace(t, { 'sample.sam': input })
  await space.out(COMMANDS)
  t.match(await space.out('samtools view -H molecules.bam'), /SS:unsorted:template-coordinate/)
  return (await space.lines('samtools view molecules.bam')).map((line) => parseSam(line).tag('MI'))
}

t.test('the strands of one molecule are not interleaved', needs('samtools'), async (t) => {
  const input = readFileSync(new URL('duplex-strands-interleave.sam', import.meta.url))
  t.same(await tagsAfterHandOff(t, input), ['0/A', '0/A', '0/A', '0/A', '0/B', '0/B'])
})

t.test('each strand, and each molecule, of a panel is in one run', needs('samtools'), async (t) => {
  const strands = await tagsAfterHandOff(t, simulatePanel({ records: 2000 }))
  t.ok(strands.length >= 2000)
  for (const tags of [strands, strands.map((tag) => parseInt(tag))]) {
    t.equal(runsOf(tags).length, new Set(tags).size)
  }
})
