// The two ends of a stage that runs alone.
import type { Message } from '../../formats/message.js'
import type { WireStage } from '../../formats/ndjson/diets.js'
import { withText } from '../../formats/ndjson/write.js'
import { openInput } from '../../io/input.js'
import type { Run } from './run.js'
import type { Stage } from './stage.js'
import type { Filter } from './stream.js'

/** Takes the location of some NDJSON, and makes the messages for a stage. */
export function wireSource(
  stage: WireStage,
  allowTruncated: boolean,
  run: Run,
): Filter<string, Message> {
  const warn = (): void => run.warn('the last line is incomplete, and was left out.')
  return {
    async *step(location) {
      const { readWire } = await import('../../formats/ndjson/read.js')
      const input = await openInput(location)
      run.defer(() => input.close())
      yield* readWire(input, stage, allowTruncated ? warn : undefined)
    },
    finish: () => [],
  }
}

/** Writes messages as NDJSON, and passes them on. */
export function wireTap(location: string | undefined, run: Run): Stage {
  const output = run.openOutput(location)
  return {
    async *step(message) {
      await withText(message, (text) => output.write(text))
      yield message
    },
    finish: () => [],
  }
}
