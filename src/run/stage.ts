import type { EndLine } from '../model/lines.js'
import type { Alignments, Message, Start, Templates } from './message.js'
import type { Filter, Items } from './to-stream.js'

/**
 * A running stage, which takes messages and yields others. In a run on NDJSON lines, each of the
 * six stages has one. A replay has only two: sam-parse's, and one that runs the steps of the other
 * five.
 */
export type Stage = Filter<Message, Message>

/** What a stage does with each kind of message. A message with no handler passes through. */
export interface Handlers {
  alignments?(batch: Alignments): Items<Message>
  templates?(batch: Templates): Items<Message>
  /**
   * The end line is passed on only after this has finished, so it proves that this stage succeeded
   * too.
   */
  finish?(end: EndLine | undefined): Items<Message>
}

export function stage(open: (start: Start) => Handlers | Promise<Handlers>): Stage {
  let handlers: Handlers = {}
  let end: EndLine | undefined
  async function* begin(start: Start): AsyncGenerator<Message> {
    handlers = await open(start)
    yield start
  }
  return {
    step(message) {
      if (message.type === 'start') return begin(message)
      if (message.type === 'end') {
        end = message.line
        return []
      }
      if (message.type === 'stats') return [message]
      return handlers[message.type]?.(message as never) ?? [message]
    },
    async *finish() {
      yield* handlers.finish?.(end) ?? []
      if (end) yield { type: 'end', line: end }
    },
  }
}

/** The first stage of a pipeline, which takes no messages. */
export function source(messages: () => Items<Message>): Stage {
  return { step: () => [], finish: messages }
}

/**
 * Whether a stream may have been truncated. Every stage writes the header first, so a stream that
 * has records but no header was filtered on purpose, and is not expected to have an end line.
 */
export function isCutShort(start: Start, end: EndLine | undefined, records: number): boolean {
  return end === undefined && (start.line !== undefined || records === 0)
}
