// The time of a run on ten records, against that of a Node that does nothing.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { launcherOf } from '../support/commands.js'
import { expectedLines } from '../support/model.js'
import { textOf } from '../support/workspace.js'
import { bareSeconds } from './shell.js'
import { simulate } from './simulate.js'
import { median } from './tables.js'

const RUN = 'a run on ten records'
const STARTS = 41

export function* startUp({ only, prepare }) {
  if (prepare || !only.test(RUN)) return
  const lines = [...simulate({ records: 10 })]
  writeFileSync('ten.sam', textOf(lines))
  const command = [process.execPath, launcherOf('sam-dedup'), '--no-pg', 'ten.sam', '-o', 'out.sam']
  const [ours, bare] = [[], []]
  for (let i = 0; i < STARTS; i++) {
    bare.push(bareSeconds([process.execPath, '-e', '0']))
    ours.push(bareSeconds(command))
    if (readFileSync('out.sam', 'utf8') !== textOf(expectedLines(lines))) {
      throw new Error('out.sam is not what the model gives')
    }
    rmSync('out.sam')
  }
  yield {
    run: RUN,
    beside: '`node -e 0`',
    result: `${median(ours.map((seconds, i) => seconds / bare[i])).toFixed(2)} times as long`,
    wall: [ours, bare].map((times) => median(times).toFixed(3)).join(', '),
  }
}
