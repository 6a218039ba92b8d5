// How long someone who debugs a large file waits for the first lines after pair-group.
import { readFileSync } from 'node:fs'
import { linesOf } from '../support/workspace.js'
import { indexed, sorted, tiled } from './inputs.js'
import { measure, sh } from './shell.js'
import { median } from './tables.js'

const MAX_SECONDS = 2
const LINES = 10
const REGION = 'chr2:1-10000'

/** `allowed` prints the records that the lines may hold. */
const RUNS = [
  { option: '--head 1000', allowed: (bam) => `head -n 1000 <(samtools view ${bam})` },
  { option: `--region ${REGION}`, allowed: (bam) => `samtools view -P ${bam} ${REGION}` },
]

export async function* firstLines({ records, rounds, only, prepare }) {
  for (const { option, allowed } of RUNS) {
    const run = `first lines with \`${option}\`, ten times the records`
    if (!only.test(run)) continue
    const bam = await indexed(await tiled(await sorted(records), 10))
    if (prepare) continue
    // head ends the stages before it, so their exit status says nothing. The check does.
    const command = `set +o pipefail; sam-parse ${bam} ${option} | annotate-5p | pair-group | head -n ${LINES} > out.ndjson`
    const times = []
    for (let round = 0; round < rounds; round++) times.push((await measure(command)).seconds)
    check('out.ndjson', allowed(bam))
    const seconds = median(times)
    yield {
      run,
      result: `${seconds.toFixed(2)} s`,
      goals: [[`under ${MAX_SECONDS} s`, seconds < MAX_SECONDS]],
    }
  }
}

function check(output, allowed) {
  const known = new Set(linesOf(sh(`${allowed} | cut -f 1-4`)))
  const isKnown = ({ qname, flag, rname, pos }) => known.has([qname, flag, rname, pos].join('\t'))
  const lines = linesOf(readFileSync(output, 'utf8')).map((line) => JSON.parse(line))
  const right = lines.filter(({ alignments }) => alignments?.every(isKnown))
  if (right.length !== LINES - 1) {
    throw new Error(`${output} is not a header and ${LINES - 1} templates of those records`)
  }
}
