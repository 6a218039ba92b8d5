// npm run bench -- [PART...] [--records N] [--rounds N] [--only REGEX] [--dir DIR] [--prepare]
//
// The parts are the keys of PARTS, below, and the default is all of them. --only picks rows by name.
// --dir keeps the inputs, the model's answers and the checksum of each output that was checked.
// --prepare makes those inputs and answers, and reports no figure.
// The tables go to standard output. The exit status is 1 if a figure misses its goal.
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { COL0, isInstalled, pathWithCommands } from '../support/commands.js'
import { HEADLINE, OPTIONS, PEERS, REAL_READS, SCALE } from './comparisons.js'
import { consensus } from './consensus.js'
import { firstLines } from './first-lines.js'
import { memory } from './memory.js'
import { sh } from './shell.js'
import { compare } from './speed.js'
import { startUp } from './start-up.js'
import { cellsOf, printResults } from './tables.js'
import { ALIGNER_LINE, OTHER_RUNS, tempSpace } from './temp-space.js'

/** Each part yields rows of the table, but for `consensus`, which prints a table of error rates. */
const PARTS = {
  async *headline(settings) {
    yield* compare(HEADLINE, settings)
    yield* tempSpace([ALIGNER_LINE], settings)
  },
  async *peers(settings) {
    yield* compare(PEERS, settings)
    if (existsSync(COL0)) yield* compare(REAL_READS, settings)
    else console.log(`Missing: ${COL0}, so no real reads.`)
  },
  options: (settings) => compare(OPTIONS, settings),
  scale: (settings) => compare(SCALE, settings),
  first: firstLines,
  start: startUp,
  temp: (settings) => tempSpace(OTHER_RUNS, settings),
  memory,
  consensus,
}
const PACKAGES = ['samtools', 'picard-tools', 'sambamba', 'biobambam2', 'samblaster']

const text = (fallback) => ({ type: 'string', default: fallback })
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    records: text('4000000'),
    rounds: text('5'),
    only: text(''),
    dir: text(''),
    prepare: { type: 'boolean', default: false },
  },
})

const unknown = positionals.find((part) => !Object.hasOwn(PARTS, part))
if (unknown) throw new Error(`No part is called ${unknown}. Name any of ${Object.keys(PARTS)}.`)

const missing = ['samtools', '/usr/bin/time'].filter((tool) => !isInstalled(tool))
if (missing.length > 0) {
  throw new Error(`Missing: ${missing.join(' and ')}, which the benchmark needs.`)
}

const folder = resolve(values.dir || mkdtempSync(join(tmpdir(), 'sam-dedup-bench-')))
mkdirSync(folder, { recursive: true })
process.chdir(folder)
rmSync('bin', { recursive: true, force: true })
process.env.PATH = pathWithCommands(resolve('bin'))
// Node reads that file at every start, which would flatter the start-up ratio.
delete process.env.NODE_EXTRA_CA_CERTS

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
)
console.log(sh(`dpkg-query -W ${PACKAGES.join(' ')} 2>/dev/null || true`))
const rows = []
try {
  const settings = {
    records: Number(values.records),
    rounds: Number(values.rounds),
    only: new RegExp(values.only),
    prepare: values.prepare,
  }
  for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
    for await (const row of (await PARTS[part](settings)) ?? []) {
      console.error(cellsOf(row).join(' | '))
      rows.push(row)
    }
  }
} finally {
  printResults(rows)
  if (!values.dir) rmSync(folder, { recursive: true })
}
