// The most bytes that the temp files of a run hold at once, for each record. Needs Linux.
import { fileURLToPath } from 'node:url'
import { chain } from '../support/commands.js'
import { checkFinalFile, checkRecords } from './check.js'
import { expected, expectedFinalFile } from './expected.js'
import { grouped, sorted } from './inputs.js'
import { sh } from './shell.js'

const SMALL = '--memory 64M --tmp-dir spill'
const PACE = `node '${fileURLToPath(new URL('pace.js', import.meta.url))}' 100000`

/** Temp files have no name, so they are found through the processes that hold them open. */
const BYTES_HELD = `find /proc/[0-9]*/fd -lname "$PWD/spill/*" -exec stat -L -c %s {} + 2> /dev/null |
  awk '{ n += $1 } END { printf "%.0f\\n", n }'`

export const ALIGNER_LINE = {
  name: 'the aligner line',
  input: grouped,
  command: (sam) => `cat ${sam} | sam-dedup ${SMALL} --mark --mate-tags --sort --write-index`,
  answerOf: expectedFinalFile,
  check: checkFinalFile,
  bound: 220,
}

export const OTHER_RUNS = [
  { name: '`--mark`', command: (bam) => `sam-dedup ${SMALL} --mark ${bam}` },
  { name: 'BAM from a pipe', command: (bam) => `cat ${bam} | sam-dedup ${SMALL} --mark` },
  {
    name: 'SAM from a pipe, at 100,000 records a second',
    input: grouped,
    command: (sam) => `${PACE} < ${sam} | sam-dedup ${SMALL} --mark`,
    bound: 150,
  },
  {
    name: 'the chain of six commands',
    command: (bam) =>
      chain({
        'sam-parse': bam,
        'pair-group': SMALL,
        'pick-best': `${SMALL} --mark`,
        'sam-write': SMALL,
      }),
    bound: 600,
  },
]

export async function* tempSpace(runs, { records, only, prepare }) {
  for (const { name, input = sorted, command, answerOf = expected, check, bound } of runs) {
    const run = `temp files of ${name}`
    if (!only.test(run)) continue
    const file = await input(records)
    const answer = await answerOf(file)
    if (prepare) continue
    const peak = sh(`mkdir -p spill; ${command(file)} -o out.bam &
      while kill -0 $!; do ${BYTES_HELD}; sleep 0.1; done > held; wait $! && sort -n held | tail -1`)
    if (check) check('out.bam', answer)
    else checkRecords('out.bam', answer.mark)
    sh('rm out.*')
    const bytes = Math.round(peak / records)
    const goals = bound ? [[`at most ${bound} bytes a record`, bytes <= bound]] : []
    yield { run, result: `${bytes} bytes a record`, goals }
  }
}
