import { fstatSync } from 'node:fs'
import { type Input, type InputLocation, isStandardInput } from '../../../io/input.js'
import { hintAfterLongWait, LONG_WAIT_MS, type Progress } from '../../../run/progress.js'
import type { Decoded } from './wire-decoder.js'

const MUST_WAIT =
  'the output starts only once the whole input has been read. For a quick look, give sam-parse --head N or --region REGION.'

/**
 * Yields what a stage reads, unchanged. It shows progress if the stage is the first of
 * its chain. With `mustWait`, it also shows a hint if the end of the input is slow to arrive.
 */
export async function* showReading(
  messages: AsyncIterable<Decoded>,
  { location, input, mustWait }: { location: InputLocation; input: Input; mustWait: boolean },
  progress: Progress,
): AsyncGenerator<Decoded> {
  const size = input.size ?? redirectedSize(location)
  if (size !== undefined || input.ownName !== undefined) progress.begin('reading', size)
  let startedAt = 0
  let records = 0
  let endWait: (() => void) | undefined
  try {
    for await (const message of messages) {
      if (message.start) startedAt = Date.now()
      // Records that come long after their header were held by an earlier stage, which has already
      // shown the hint.
      else if (mustWait && records === 0 && Date.now() - startedAt < LONG_WAIT_MS) {
        endWait ??= hintAfterLongWait(progress, MUST_WAIT)
      }
      records += recordsIn(message)
      progress.update(input.reader.position, records)
      yield message
    }
  } finally {
    endWait?.()
  }
}

/** The size of a file that the shell has made our standard input. */
function redirectedSize(location: InputLocation): number | undefined {
  const stats = isStandardInput(location) ? fstatSync(0) : undefined
  return stats?.isFile() ? stats.size : undefined
}

function recordsIn({ batch }: Decoded): number {
  if (!batch) return 0
  return batch.templates.reduce(
    (sum, { alignments }) => sum + alignments.length,
    batch.alignments.length,
  )
}
