// NDJSON input and output: the source and sink of a stage that runs alone, and the tap on a stage
// of sam-dedup. read-wire.ts turns text into messages, and with-text.ts turns messages into text.
// template-lines.ts and verdict-lines.ts hold the lines of pair-group and pick-best until their
// input has ended.
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { FORMATS } from '../formats/formats.js'
import { type InputLocation, openInput } from '../io/input.js'
import type { OutputLocation } from '../io/output.js'
import { UsageError } from '../util/errors.js'
import type { Message } from '../run/message.js'
import type { Run } from '../run/run.js'
import { source, type Stage } from '../run/stage.js'
import type { Items } from '../run/to-stream.js'
import type { Accepted } from '../phases/read/lines/accepted-lines.js'
import { showReading } from '../phases/read/lines/show-reading.js'
import { withText } from '../phases/write/with-text.js'

/** Makes the messages for a stage from the NDJSON at a location. */
export function wireSource(
  location: InputLocation,
  accepted: Accepted,
  { allowTruncated, mustWait }: { allowTruncated: boolean; mustWait: boolean },
  run: Run,
): Stage {
  const warn = (): void => run.warn('the last line is incomplete, and was left out.')
  return source(async function* () {
    const { readWire } = await import('../phases/read/lines/read-wire.js')
    const input = await openInput(location)
    run.defer(() => input.close())
    const messages = readWire(input, accepted, allowTruncated ? warn : undefined)
    yield* showReading(messages, { location, input, mustWait }, run.progress)
  })
}

/** Writes messages as NDJSON, and passes them on. */
export function wireSink(location: OutputLocation, run: Run): Stage {
  const copy = copier(location, run, { isTap: false })
  return { step: (message) => copy([message]), finish: () => [] }
}

/**
 * Makes a stage also write its lines to a file. Each is written before it is handed on, so the file
 * of a failed run has all that the next stage saw.
 */
export function tapped(stage: Stage, file: string, run: Run): Stage {
  const copy = copier(file, run, { isTap: true })
  return { step: (message) => copy(stage.step(message)), finish: () => copy(stage.finish()) }
}

export function isGzipName(name: string): boolean {
  return /\.gz$/i.test(name)
}

function copier(
  location: OutputLocation,
  run: Run,
  options: { isTap: boolean },
): (messages: Items<Message>) => Items<Message> {
  const name = typeof location === 'string' ? location : ''
  refuseAlignmentName(name)
  const isZipped = isGzipName(name)
  const output = run.openOutput(location, options)
  // Each message is a gzip member of its own, so the file of a failed run unpacks too.
  const write = async (text: Buffer): Promise<void> =>
    output.write(isZipped ? await promisify(gzip)(text, { level: 1 }) : text)
  return async function* (messages) {
    for await (const message of messages) {
      if (message.type === 'start') run.progress.clear()
      else if (!options.isTap) run.progress.beforeRecords()
      await withText(message, write)
      yield message
    }
  }
}

function refuseAlignmentName(name: string): void {
  const format = new RegExp(`\\.(${FORMATS.join('|')})(\\.b?gz)?$`, 'i')
    .exec(name)?.[1]
    .toLowerCase()
  if (!format) return
  throw new UsageError(
    `${name} is named as a ${format} file, but would hold NDJSON`,
    `End the name with .ndjson or .ndjson.gz. To make ${format} of the lines, pipe them to sam-write.`,
  )
}
