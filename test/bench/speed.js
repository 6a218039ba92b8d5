// Times sam-dedup and its peers in turn, with two threads each.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { chain, COL0, isInstalled, launcherOf } from '../support/commands.js'
import { expectedLines } from '../support/model.js'
import { checkDigest, expected } from './check.js'
import { grouped, real, sorted } from './inputs.js'
import { measure, measureBare, median, printTable, sh, verdict } from './shell.js'

const STARTS = 41

/** What is compared, the two runs, the least speed of the first over the second, and its largest size. */
const COMPARISONS = [
  ['BAM to BAM, marking', 'mark', 'samtools markdup', 2, 1.03],
  ['BAM to BAM, removing', 'remove', 'samtools markdup -r', 2, 1.07],
  ['real reads, marking', 'real: mark', 'real: samtools markdup'],
  ['real reads, removing', 'real: remove', 'real: samtools markdup -r'],
  ['name-grouped SAM to SAM', 'SAM to SAM', 'samblaster', 1],
  ['SAM to BAM', 'SAM to BAM', 'samtools view -b'],
  ["a user's plugin", 'plugin', 'mark', 1 / 1.25],
  ['with --metrics', 'metrics', 'mark', 1 / 1.15],
  ['the chain of six', 'chain', 'Picard', 1 / 1.25],
]

async function runsOn(bam, prefix = '') {
  const { mark, remove } = await expected(bam)
  return {
    [`${prefix}mark`]: [`sam-dedup -@2 --mark ${bam} -o out.bam`, mark],
    [`${prefix}samtools markdup`]: [`samtools markdup -@2 ${bam} out.bam`],
    [`${prefix}remove`]: [`sam-dedup -@2 ${bam} -o out.bam`, remove],
    [`${prefix}samtools markdup -r`]: [`samtools markdup -r -@2 ${bam} out.bam`],
  }
}

/** By name: a command, and for ours the digest of the right records. */
async function allRuns(records) {
  const [sam, bam] = [await grouped(records), await sorted(records)]
  const [fromSam, fromBam] = [await expected(sam), await expected(bam)]
  writeFileSync(
    'mapq.mjs',
    'export default (t) => t.reads.reduce((sum, read) => sum + read.mapq, 0)',
  )
  if (!existsSync(COL0)) console.log(`Missing: ${COL0}, so no real reads.`)
  return {
    ...(await runsOn(bam)),
    plugin: [
      `sam-dedup -@2 --mark --score mapq.mjs ${bam} -o out.bam`,
      (await expected(bam, 'mapq')).mark,
    ],
    metrics: [`sam-dedup -@2 --mark --metrics out.txt ${bam} -o out.bam`, fromBam.mark],
    chain: [
      chain({ 'sam-parse': `-@2 ${bam}`, 'pick-best': '--mark', 'sam-write': '-@2 -o out.bam' }),
      fromBam.mark,
    ],
    Picard: [`PicardCommandLine MarkDuplicates -I ${bam} -O out.bam -M out.txt`],
    sambamba: [`sambamba markdup -t 2 ${bam} out.bam`],
    bammarkduplicates2: [`bammarkduplicates2 markthreads=2 I=${bam} O=out.bam M=out.txt`],
    'SAM to SAM': [`sam-dedup -@2 --mark ${sam} -o out.sam`, fromSam.mark],
    samblaster: [`samblaster --ignoreUnmated -i ${sam} -o out.sam`],
    'SAM to BAM': [`sam-dedup -@2 --mark ${sam} -o out.bam`, fromSam.mark],
    'samtools view -b': [`samtools view -@2 -b ${sam} -o out.bam`],
    ...(existsSync(COL0) && (await runsOn(await real(records), 'real: '))),
  }
}

function runOnce(result, command, digest) {
  result.samples.push(measure(command))
  const output = existsSync('out.bam') ? 'out.bam' : 'out.sam'
  result.bytes = statSync(output).size
  // An output with the bytes of one that was checked needs no second look.
  const hash = digest && sh(`cksum < ${output}`)
  if (hash !== result.hash) {
    checkDigest(output, digest)
    if (output === 'out.bam') {
      result.size = result.bytes / sh('samtools view -@2 -b out.bam | wc -c')
    }
  }
  result.hash = hash
  for (const file of ['out.bam', 'out.bam.bai', 'out.sam', 'out.txt']) rmSync(file, { force: true })
}

async function startUp(records) {
  const lines = sh(`awk '!/^@/ && ++n > 10 { exit } { print }' ${await grouped(records)}`).split(
    '\n',
  )
  writeFileSync('ten.sam', `${lines.join('\n')}\n`)
  const [ours, bare] = [[], []]
  for (let i = 0; i < STARTS; i++) {
    bare.push(measureBare([process.execPath, '-e', '0']).seconds)
    ours.push(
      measureBare([
        process.execPath,
        launcherOf('sam-dedup'),
        '--no-pg',
        'ten.sam',
        '-o',
        'ten.out',
      ]).seconds,
    )
    if (readFileSync('ten.out', 'utf8') !== `${expectedLines(lines).join('\n')}\n`) {
      throw new Error('ten.out is wrong')
    }
    rmSync('ten.out')
  }
  const ratio = median(ours) / median(bare)
  const milliseconds = (times) => `${(1000 * median(times)).toFixed(0)} ms`
  printTable('Start-up', [
    ['sam-dedup, ten records', 'node -e 0', 'Ratio', 'At most 3.5'],
    [milliseconds(ours), milliseconds(bare), ratio.toFixed(2), verdict(ratio <= 3.5)],
  ])
}

export async function speed({ records, rounds, only }) {
  const runs = Object.entries(await allRuns(records)).filter(([name, [command]]) => {
    const [tool] = command.split(' ')
    if (!isInstalled(tool)) console.log(`Missing: ${tool}.`)
    return isInstalled(tool) && only.test(name)
  })
  const results = new Map(runs.map(([name]) => [name, { samples: [] }]))
  for (let round = 1; round <= rounds; round++) {
    for (const [name, [command, digest]] of runs) {
      runOnce(results.get(name), command, digest)
      console.error(
        `round ${round}, ${name}: ${results.get(name).samples.at(-1).seconds.toFixed(1)} s`,
      )
    }
  }
  printRuns(results)
  printComparisons(results)
  await startUp(records)
}

const timesOf = ({ samples }) => samples.map(({ seconds }) => seconds)

function printRuns(results) {
  const rows = Array.from(results, ([name, result]) => {
    const times = timesOf(result)
    const range = `${Math.min(...times).toFixed(1)} to ${Math.max(...times).toFixed(1)}`
    const peak = Math.max(...result.samples.map(({ megabytes }) => megabytes))
    return [name, median(times).toFixed(1), range, peak.toFixed(0), (result.bytes / 1e6).toFixed(1)]
  })
  printTable('Runs', [['Run', 'Median, s', 'Range, s', 'Peak, MB', 'Output, MB'], ...rows])
}

function printComparisons(results) {
  const rows = COMPARISONS.filter(([, ours, other]) => results.has(ours) && results.has(other)).map(
    ([title, ours, other, leastSpeed, largestSize = Infinity]) => {
      const ratio = median(timesOf(results.get(other))) / median(timesOf(results.get(ours)))
      const { size = 0 } = results.get(ours)
      const growth = size ? `${size < 1 ? '' : '+'}${(100 * (size - 1)).toFixed(1)}%` : ''
      const holds = leastSpeed ? verdict(ratio >= leastSpeed && size <= largestSize) : ''
      return [
        title,
        other,
        `${ratio.toFixed(2)}x`,
        growth,
        leastSpeed ? `${leastSpeed.toFixed(2)}x` : '',
        holds,
      ]
    },
  )
  printTable('Comparisons', [['Run', 'Beside', 'Speed', 'Size', 'Least speed', 'Holds'], ...rows])
}
