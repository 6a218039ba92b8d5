// The parts of a run that no rule depends on. `execute` joins stages (stage.ts) into a pipeline of
// streams (to-stream.ts), through which messages pass (message.ts). A Run (run.ts) holds what the
// stages share: the workers, the memory budget, the outputs and the progress line.
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { Stats } from '../model/stats.js'
import type { Message } from '../run/message.js'
import type { Run } from '../run/run.js'
import type { Stage } from '../run/stage.js'
import { toStream } from '../run/to-stream.js'

/**
 * Joins stages, runs them, and ends the run. Returns the stats, if pick-best is among the stages.
 */
export async function execute(run: Run, build: () => Promise<Stage[]>): Promise<Stats | undefined> {
  let stats: Stats | undefined
  async function drain(messages: AsyncIterable<Message>): Promise<void> {
    for await (const message of messages) {
      if (message.type === 'stats') stats = message.stats
      else if ('release' in message) message.release?.()
    }
  }
  try {
    const streams = (await build()).map(toStream)
    await pipeline([Readable.from([]), ...streams, drain as never])
    await run.commit()
    return stats
  } catch (error) {
    await run.fail(error)
    throw error
  } finally {
    await run.close()
  }
}
