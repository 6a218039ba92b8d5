// Times two commands in turn, and gives the median of the ratios of their times. The speed of a shared
// machine drifts, but it is much the same for two runs that follow each other.
import { statSync } from 'node:fs'
import { isInstalled } from '../support/commands.js'
import { remembered } from './inputs.js'
import { RUNS } from './runs.js'
import { measure, sh } from './shell.js'
import { median, memoryGoal } from './tables.js'

export async function* compare(comparisons, { records, rounds, only, prepare }) {
  for (const comparison of comparisons.filter(({ ours }) => only.test(ours))) {
    const names = [comparison.ours, ...[comparison.beside].flat().filter(canRun)]
    if (names.length === 1) continue
    const runs = []
    for (const name of names) {
      const id = `${name.replace(/\W+/g, '_')}-${records}`
      runs.push({ ...(await RUNS[name](records)), name, id, samples: [] })
    }
    const [ours, ...others] = runs
    ours.isSized = 'size' in comparison
    if (prepare) {
      if (ours.isSized) await runOnce(ours)
      continue
    }
    // The first round also finds the fastest of the others, which alone runs again.
    for (const run of runs) await runOnce(run)
    const [other] = others.sort((a, b) => a.samples[0].seconds - b.samples[0].seconds)
    for (let round = 1; round < rounds; round++) {
      for (const run of [ours, other]) await runOnce(run)
    }
    yield timeRow(comparison, ours, other)
    if ('mainThread' in comparison) yield mainThreadRow(comparison, ours, other)
  }
}

function canRun(name) {
  const { tool } = RUNS[name]
  if (!tool || isInstalled(tool)) return true
  console.log(`Missing: ${tool}.`)
  return false
}

async function runOnce(run) {
  const { name, id, command, output, check, isSized, samples } = run
  sh('rm -f out.*')
  samples.push(await measure(command))
  console.error(`${name}: ${samples.at(-1).seconds.toFixed(1)} s`)
  if (check) {
    // An output with the bytes of one that was checked, in this run or an earlier one, needs no second look.
    const checksum = sh(`cksum < ${output}`).replace(' ', '-')
    await remembered(`${id}.checked-${checksum}`, async () => (await check()) ?? true)
  }
  if (isSized) {
    const theirs = () => Number(sh(`samtools view -@2 -b ${output} | wc -c`))
    run.size = statSync(output).size / (await remembered(`${id}.samtools-size`, theirs))
  }
  sh('rm -f out.*')
}

const valuesOf = ({ samples }, field) => samples.map((sample) => sample[field])
const mediansOf = (runs, field) =>
  runs.map((run) => median(valuesOf(run, field)).toFixed(1)).join(', ')
const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`

function timeRow({ speed, time, size }, ours, other) {
  const isSpeed = speed !== undefined
  const [over, under] = isSpeed ? [other, ours] : [ours, other]
  const ratio = median(over.samples.map(({ seconds }, i) => seconds / under.samples[i].seconds))
  const peaks = [ours, other].map((run) => Math.round(Math.max(...valuesOf(run, 'megabytes'))))
  const sizeText = ours.isSized
    ? `, output ${percent(Math.abs(ours.size - 1), 1)} ${ours.size < 1 ? 'smaller' : 'larger'}`
    : ''
  return {
    run: ours.name,
    beside: other.name,
    result: `${ratio.toFixed(2)} times as ${isSpeed ? 'fast' : 'long'}${sizeText}`,
    wall: mediansOf([ours, other], 'seconds'),
    cpu: mediansOf([ours, other], 'cpu'),
    peak: peaks.join(', '),
    goals: [
      speed && [`at least ${speed} times as fast`, ratio >= speed],
      time && [`at most ${time} times as long`, ratio <= time],
      size && [`output at most ${percent(size - 1)} larger`, ours.size <= size],
      memoryGoal(peaks[0]),
    ].filter(Boolean),
  }
}

function mainThreadRow(goals, ours, other) {
  const share = median(ours.samples.map(({ mainThread, cpu }) => mainThread / cpu))
  return {
    run: `the main thread of ${ours.name}`,
    beside: `that of ${other.name}`,
    result: `${percent(share, 1)} of our processor time`,
    cpu: mediansOf([ours, other], 'mainThread'),
    goals: [[`at most ${percent(goals.mainThread)}`, share <= goals.mainThread]],
  }
}
