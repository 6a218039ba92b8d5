import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { Message } from '../formats/message.js'
import type { Settings } from '../options.js'
import type { Progress } from '../report/progress.js'
import type { Stats } from '../report/stats.js'
import { Run } from '../stages/plumbing/run.js'
import { type Filter, toStream } from '../stages/plumbing/stream.js'
import { StageMaker } from './stages.js'

/** The first takes the location of the input. */
export type Chain = [Filter<string, Message>, ...Filter<Message, Message>[]]

/** Joins stages and runs them. Returns the counts, if pick-best is among them. */
export async function execute(
  settings: Settings,
  chainOf: (make: StageMaker, run: Run) => Promise<Chain>,
  progress?: Progress,
): Promise<Stats | undefined> {
  const run = new Run(settings, progress)
  try {
    const make = new StageMaker(settings, run)
    const chain: Filter<never, Message>[] = await chainOf(make, run)
    await pipeline([Readable.from([settings.input]), ...chain.map(toStream), drain()])
    await run.commit()
    return make.reports.stats
  } finally {
    await run.close()
  }
}

function drain(): Writable {
  return new Writable({
    objectMode: true,
    write(message: Message, _encoding, done): void {
      if ('release' in message) message.release?.()
      done()
    },
  })
}
