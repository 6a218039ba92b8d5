// The two ends of a stage that runs alone.
import { openInput } from '../../io/input.js'
import type { Run } from '../run/run.js'
import { source, type Stage } from '../run/stage.js'
import type { Accepted } from './accepted-lines.js'
import { withText } from './write.js'

/** Makes the messages for a stage from the NDJSON at a location. */
export function wireSource(
  location: string,
  accepted: Accepted,
  allowTruncated: boolean,
  run: Run,
): Stage {
  const warn = (): void => run.warn('the last line is incomplete, and was left out.')
  return source(async function* () {
    const { readWire } = await import('./read.js')
    const input = await openInput(location)
    run.defer(() => input.close())
    yield* readWire(input, accepted, allowTruncated ? warn : undefined)
  })
}

/** Writes messages as NDJSON, and passes them on. */
export function wireSink(location: string | undefined, run: Run): Stage {
  const output = run.openOutput(location)
  return {
    async *step(message) {
      await withText(message, (text) => output.write(text))
      yield message
    },
    finish: () => [],
  }
}
