// Peak memory on inputs of bad shapes.
import { chain, STAGES } from '../support/commands.js'
import { SHAPES } from '../support/shapes.js'
import { checkFlagged, checkIndex } from './check.js'
import { sortedPanel } from './consensus.js'
import { expected } from './expected.js'
import { grouped, once, sorted } from './inputs.js'
import { measure, writeLines } from './shell.js'
import { DEFAULT_MB, memoryGoal } from './tables.js'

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
async function markingPeaks(input, flagged, { reader = 'cat', picking = '' } = {}) {
  const peaks = []
  for (const budget of BUDGETS_MB) {
    const memory = `--memory ${budget}M --tmp-dir .`
    const marking = `${memory} --mark --metrics out.txt ${picking}`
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

async function consensusPeaks(bam) {
  const peaks = []
  for (const budget of BUDGETS_MB) {
    const options = `--umi RX,duplex=true --collapse consensus --memory ${budget}M --tmp-dir .`
    peaks.push({ ...(await measure(`sam-dedup ${bam} ${options} -o out.bam`)), budget })
  }
  return peaks
}

/** The region has the first read of each pair, and every mate lies on another reference. */
async function farMates(pairs) {
  function* lines() {
    yield* ['@SQ\tSN:a\tLN:500000000', '@SQ\tSN:b\tLN:500000000']
    const line = (i, flag, here, there) =>
      `A1:1:FC:1:1101:${i}\t${flag}\t${here}\t${1 + 100 * i}\t60\t4M\t${there}\t${1 + 100 * i}\t0\tACGT\tFFFF`
    for (let i = 0; i < pairs; i++) yield line(i, 65, 'a', 'b')
    for (let i = 0; i < pairs; i++) yield line(i, 129, 'b', 'a')
  }
  return { input: await once(`far-mates-${pairs}.sam`, (path) => writeLines(path, lines())) }
}

async function regionPeaks(sam) {
  await measure(`samtools view --write-index -o far-mates.bam ${sam}`)
  const peaks = []
  for (const budget of BUDGETS_MB) {
    const options = `--region a --memory ${budget}M --tmp-dir . -o out.bam`
    peaks.push({ ...(await measure(`sam-dedup far-mates.bam ${options}`)), budget })
  }
  return peaks
}

async function sortingPeaks(sam, flagged) {
  const peaks = []
  for (const budget of BUDGETS_MB) {
    const options = `--memory ${budget}M --tmp-dir . --sort --write-index -o out.bam`
    for (const command of ['sam-dedup --mark --mate-tags', 'sam-parse | sam-write']) {
      peaks.push({ ...(await measure(`ulimit -n 64; cat ${sam} | ${command} ${options}`)), budget })
      checkIndex('out.bam')
      checkFlagged('out.bam', command.includes('--mark') ? flagged : 0)
    }
  }
  return peaks
}

async function shape(name, records) {
  const size = Math.ceil((SIZES[name] * records) / 4e6)
  const { lines, flagged } = SHAPES[name](size)
  const file = `${name.replaceAll(' ', '-')}-${size}.sam`
  return { input: await once(file, (path) => writeLines(path, lines())), flagged }
}

const withAnswer = async (input) => ({ input, ...(await expected(input)) })

/** `inputOf` is given the number of records. `peaksOf` is given its input and the number to be flagged. */
const ROWS = [
  ...Object.keys(SHAPES).map((name) => ({ name, inputOf: (records) => shape(name, records) })),
  {
    name: '--pick top,n=2 on one set',
    inputOf: (records) => shape('one set of identical pairs', records),
    peaksOf: (input, flagged) => markingPeaks(input, flagged - 2, { picking: '--pick top,n=2' }),
  },
  {
    name: 'aligner line',
    inputOf: async (records) => withAnswer(await grouped(records)),
    peaksOf: sortingPeaks,
  },
  {
    name: 'the consensus of one molecule',
    inputOf: async (records) => ({ input: await sortedPanel(records / 4, records / 8) }),
    peaksOf: consensusPeaks,
  },
  {
    name: '--region with far mates',
    inputOf: (records) => farMates(records / 8),
    peaksOf: regionPeaks,
  },
  {
    name: 'a slow reader',
    inputOf: async (records) => withAnswer(await sorted(records / 4)),
    peaksOf: (input, flagged) => markingPeaks(input, flagged, { reader: '(sleep 40; cat)' }),
  },
  {
    name: 'Parquet output',
    inputOf: async (records) => ({ input: await sorted(records / 4) }),
    peaksOf: parquetPeaks,
  },
]

export async function* memory({ records, only, prepare }) {
  for (const { name, inputOf, peaksOf = markingPeaks } of ROWS) {
    const run = `memory, ${name}`
    if (!only.test(run)) continue
    const { input, flagged } = await inputOf(records)
    if (prepare) continue
    const peaks = await peaksOf(input, flagged)
    const highest = BUDGETS_MB.map((budget) => {
      const under = peaks.filter((peak) => peak.budget === budget)
      return [Math.round(Math.max(...under.map(({ megabytes }) => megabytes))), budget]
    })
    yield {
      run,
      result: highest.map(([peak, budget]) => `${peak} MB under ${budget}M`).join(', '),
      goals: highest.map(([peak, budget]) => memoryGoal(peak, budget)),
    }
  }
}
