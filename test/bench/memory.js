// Peak memory on inputs of bad shapes, and the step from one size to ten times that.
import { rmSync } from 'node:fs'
import { chain, STAGES } from '../support/commands.js'
import { SHAPES } from '../support/shapes.js'
import { checkFlagged, expected } from './check.js'
import { once, sorted, tiled } from './inputs.js'
import { measure, writeLines } from './shell.js'
import { DEFAULT_MB, isWithinMemory, median, printTable, verdict } from './tables.js'

const BUDGETS_MB = [64, DEFAULT_MB]

/** The size of each shape, for a benchmark of 4 million records. */
const SIZES = {
  'every mate far away': 2e6,
  'one set of identical pairs': 2e6,
  'mostly secondary alignments': 1e5,
  'many contigs': 5e5,
  'reads of 2 million bases': 100,
}

/** The peak of sam-dedup, and that of the chain's largest stage, under each budget. */
async function peaksOf(input, flagged, reader = 'cat') {
  const peaks = []
  for (const budget of BUDGETS_MB) {
    const memory = `--memory ${budget}M --tmp-dir .`
    const marking = `${memory} --mark --metrics out.txt`
    const options = Object.fromEntries(
      STAGES.map((stage) => [stage, stage === 'pick-best' ? marking : memory]),
    )
    for (const command of [`sam-dedup ${marking}`, chain(options)]) {
      const line = `ulimit -n 64; cat ${input} | ${command} -O bam | ${reader} > out.bam`
      peaks.push({ ...(await measure(line)), budget })
      checkFlagged('out.bam', flagged)
    }
  }
  return peaks
}

async function parquetPeaks(bam) {
  const peaks = []
  for (const budget of BUDGETS_MB) {
    for (const command of [`sam-dedup ${bam}`, `sam-parse ${bam} | sam-write`]) {
      const line = `${command} --memory ${budget}M --tmp-dir . -O parquet -o /dev/null`
      peaks.push({ ...(await measure(line)), budget })
    }
  }
  return peaks
}

export async function memory({ records, only }) {
  const rows = []
  const addRow = (name, peaks) => {
    const holds = peaks.every(({ megabytes, budget }) => isWithinMemory(megabytes, budget))
    rows.push([name, ...peaks.map(({ megabytes }) => megabytes.toFixed(0)), verdict(holds)])
    console.error(rows.at(-1).join('  '))
  }
  for (const [name, make] of Object.entries(SHAPES).filter(([name]) => only.test(name))) {
    const { lines, flagged } = make(Math.ceil((SIZES[name] * records) / 4e6))
    const sam = await once('shape.sam', (path) => writeLines(path, lines()))
    addRow(name, await peaksOf(sam, flagged))
    rmSync('shape.sam')
  }
  if (only.test('a slow reader')) {
    const bam = await sorted(records / 4)
    addRow('a slow reader', await peaksOf(bam, (await expected(bam)).flagged, '(sleep 40; cat)'))
  }
  if (only.test('Parquet output')) {
    const bam = await sorted(records / 4)
    addRow('Parquet output', await parquetPeaks(bam))
  }
  const columns = BUDGETS_MB.flatMap((budget) => [`sam-dedup, ${budget}M`, `chain, ${budget}M`])
  printTable('Peak memory in MB', [['Input', ...columns, 'Within the bound'], ...rows])
}

export async function scale({ records, rounds }) {
  const small = await sorted(records)
  const { flagged } = await expected(small)
  const inputs = [
    { bam: small, copies: 1 },
    { bam: await tiled(small, 10), copies: 10 },
  ].map((input) => ({ ...input, samples: [] }))
  for (let round = 0; round < rounds; round++) {
    for (const { bam, copies, samples } of inputs) {
      rmSync('out.bam', { force: true })
      samples.push(await measure(`sam-dedup -@2 --mark --tmp-dir . ${bam} -o out.bam`))
      checkFlagged('out.bam', copies * flagged)
    }
  }
  const timeOf = ({ samples }) => median(samples.map(({ seconds }) => seconds))
  const rows = inputs.map((input) => {
    const ratio = timeOf(input) / timeOf(inputs[0])
    const peak = Math.max(...input.samples.map(({ megabytes }) => megabytes))
    const holds = ratio <= 1.2 * input.copies && isWithinMemory(peak)
    return [
      input.copies * records,
      timeOf(input).toFixed(1),
      ratio.toFixed(1),
      peak.toFixed(0),
      verdict(holds),
    ]
  })
  printTable('Scale', [['Records', 'Median, s', 'Ratio', 'Peak, MB', 'Holds'], ...rows])

  const pairs = records / 4
  const set = SHAPES['one set of identical pairs'](pairs)
  const input = await once(`set-${pairs}.sam`, (path) => writeLines(path, set.lines()))
  const { seconds } = await measure(`sam-dedup -@2 --mark --metrics out.txt ${input} -o out.bam`)
  checkFlagged('out.bam', set.flagged)
  printTable('Optical duplicates', [
    ['Pairs in one set', 'Seconds'],
    [pairs, seconds.toFixed(1)],
  ])
}
