// Peak memory on inputs of bad shapes, and the step from one size to ten times that.
import { rmSync } from 'node:fs'
import { chain, STAGES } from '../support/commands.js'
import { SHAPES } from '../support/shapes.js'
import { checkFlagged, expected } from './check.js'
import { once, sorted, tiled } from './inputs.js'
import { measure, median, printTable, sh, verdict, writeLines } from './shell.js'

const ALLOWANCE_MB = 256
const DEFAULT_MB = 512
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
function peaksOf(input, flagged, reader = 'cat') {
  return BUDGETS_MB.flatMap((budget) => {
    const memory = `--memory ${budget}M --tmp-dir .`
    const marking = `${memory} --mark --metrics out.txt`
    const options = Object.fromEntries(
      STAGES.map((stage) => [stage, stage === 'pick-best' ? marking : memory]),
    )
    return [`sam-dedup ${marking}`, chain(options)].map((command) => {
      const { megabytes } = measure(
        `ulimit -n 64; cat ${input} | ${command} -O bam | ${reader} > out.bam`,
      )
      checkFlagged('out.bam', flagged)
      return { megabytes, budget }
    })
  })
}

function parquetPeaks(bam) {
  return BUDGETS_MB.flatMap((budget) =>
    [`sam-dedup ${bam}`, `sam-parse ${bam} | sam-write`].map((command) => {
      return {
        ...measure(`${command} --memory ${budget}M --tmp-dir . -O parquet -o /dev/null`),
        budget,
      }
    }),
  )
}

export async function memory({ records, only }) {
  const rows = []
  const addRow = (name, peaks) => {
    const holds = peaks.every(({ megabytes, budget }) => megabytes <= budget + ALLOWANCE_MB)
    rows.push([name, ...peaks.map(({ megabytes }) => megabytes.toFixed(0)), verdict(holds)])
    console.error(rows.at(-1).join('  '))
  }
  for (const [name, make] of Object.entries(SHAPES).filter(([name]) => only.test(name))) {
    const { lines, flagged } = make(Math.ceil((SIZES[name] * records) / 4e6))
    addRow(name, peaksOf(await once('shape.sam', (path) => writeLines(path, lines())), flagged))
    rmSync('shape.sam')
  }
  if (only.test('a slow reader')) {
    const bam = await sorted(records / 4)
    addRow('a slow reader', peaksOf(bam, (await expected(bam)).flagged, '(sleep 40; cat)'))
  }
  if (only.test('Parquet output')) {
    const bam = await sorted(records / 4)
    addRow('Parquet output', parquetPeaks(bam))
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
      samples.push(measure(`sam-dedup -@2 --mark --tmp-dir . ${bam} -o out.bam`))
      checkFlagged('out.bam', copies * flagged)
    }
  }
  const timeOf = ({ samples }) => median(samples.map(({ seconds }) => seconds))
  const rows = inputs.map((input) => {
    const ratio = timeOf(input) / timeOf(inputs[0])
    const peak = Math.max(...input.samples.map(({ megabytes }) => megabytes))
    const holds = ratio <= 1.2 * input.copies && peak <= DEFAULT_MB + ALLOWANCE_MB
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
  const { seconds } = measure(`sam-dedup -@2 --mark --metrics out.txt ${input} -o out.bam`)
  checkFlagged('out.bam', set.flagged)
  printTable('Optical duplicates', [
    ['Pairs in one set', 'Seconds'],
    [pairs, seconds.toFixed(1)],
  ])
}

/** The most bytes that the temp files of a run hold at once, for each record. Needs Linux. */
export async function tempSpace({ records }) {
  const bam = await sorted(records)
  const small = '--memory 16M --tmp-dir spill'
  const runs = {
    'sam-dedup, a file': `sam-dedup ${small} --mark ${bam}`,
    'sam-dedup --metrics --tag-duplicates': `sam-dedup ${small} --mark --metrics out.txt --tag-duplicates ${bam}`,
    'sam-dedup, BAM from a pipe': `cat ${bam} | sam-dedup ${small} --mark`,
    'sam-dedup, SAM from a pipe': `samtools view -h ${bam} | sam-dedup ${small} --mark`,
    'the chain, all stages together': chain({
      'sam-parse': bam,
      'pair-group': small,
      'pick-best': small,
      'sam-write': small,
    }),
  }
  const held = `find /proc/[0-9]*/fd -lname "$PWD/spill/*" -exec stat -L -c %s {} + 2> /dev/null | awk '{ n += $1 } END { printf "%.0f\\n", n }'`
  const rows = Object.entries(runs).map(([name, command]) => {
    const peak = sh(
      `mkdir -p spill; ${command} -o /dev/null & while kill -0 $!; do ${held}; sleep 0.1; done > held; wait $! && sort -n held | tail -1`,
    )
    return [name, (peak / records).toFixed(0)]
  })
  printTable('Temp space', [['Run', 'Bytes a record'], ...rows])
}
