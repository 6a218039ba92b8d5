// How many bases of the simulated panel are wrong, in the best read and in the consensus.
import { rmSync } from 'node:fs'
import { once } from './inputs.js'
import { simulatePanel } from './panel.js'
import { PanelErrors } from './panel-errors.js'
import { linesFrom, sh, writeLines } from './shell.js'
import { printTable, verdict } from './tables.js'

const MAX_RECORDS = 1_000_000
const LEAST_SHARE_KEPT = 0.99
const MOLECULES = {
  all: 'consensus',
  'with three copies or more': 'consensus,min=3',
  'with both strands': 'consensus,perStrand=1',
}

/** With `copies`, every molecule has that many. */
export function sortedPanel(records, copies) {
  return once(`panel-${records}-${copies ?? 'mixed'}.bam`, async (path) => {
    await writeLines('unsorted.sam', simulatePanel({ records, copies }))
    sh(`samtools sort -@2 -O bam -o ${path} unsorted.sam`)
    rmSync('unsorted.sam')
  })
}

export async function consensus({ records, only, prepare }) {
  const count = Math.min(records, MAX_RECORDS)
  const input = await sortedPanel(count)
  if (prepare) return

  const rows = []
  for (const [name, collapse] of Object.entries(MOLECULES)) {
    if (!only.test(name)) continue
    const run = `sam-dedup ${input} -q --umi RX,duplex=true`
    const molecules = new Set()
    const called = await errorsOf(`${run} --collapse ${collapse}`, (id) => molecules.add(id))
    const best = await errorsOf(run, (id) => molecules.has(id))
    const kept = ['substitutions', 'indels'].map((kind) => called.shareKept(kind))
    rows.push([
      name,
      molecules.size,
      ...[best, called].map(({ wrongInAMillion }) => Number(wrongInAMillion.toPrecision(2))),
      ...[called.maskedShare, ...kept].map((share) => `${(100 * share).toFixed(2)}%`),
      verdict(Math.min(...kept) >= LEAST_SHARE_KEPT),
    ])
  }
  const variants = ['True substitutions kept', 'True indels kept', 'At least 99%']
  printTable('Wrong bases in a million', [
    ['Molecules', 'Count', 'The best read', 'Consensus', 'Masked', ...variants],
    ...rows,
  ])
}

/** `isWanted` is given the number of each record's molecule. */
async function errorsOf(command, isWanted) {
  const errors = new PanelErrors()
  for await (const line of linesFrom(command)) {
    if (!line.startsWith('@') && isWanted(parseInt(line))) errors.add(line)
  }
  return errors
}
