// Says where text stops being JSON. stream-json's parser gives no position, but its verifier does.
import { jsonVerifier, type VerifierError } from 'stream-json/core/utils/verifier.js'
import type { Problem } from '../../util/errors.js'

const SHOWN_LENGTH = 30

/** The offset of the first character that JSON does not allow, or the length if there is none. */
export function findJsonFault(text: string): number {
  const verify = jsonVerifier({ jsonStreaming: true })
  try {
    const endOfInput = verify(text)
    verify(endOfInput as never)
    return text.length
  } catch (error) {
    const { offset } = error as VerifierError
    return text.startsWith('-Infinity', offset - 1) ? offset - 1 : offset
  }
}

/** Shows the text on both sides of a fault, and names the causes that are common. */
export function jsonFaultProblem(text: string, at: number): Problem {
  const [rest] = text.slice(at, at + SHOWN_LENGTH + 1).split('\n')
  const shown = rest.length > SHOWN_LENGTH ? `${rest.slice(0, SHOWN_LENGTH)}...` : rest
  const after = at > 0 ? `, after ${textBefore(text, at)}` : ''
  const cause = `the line is not valid JSON at ${shown ? `\`${shown}\`` : 'its end'}${after}`
  const [notFinite] = /^(NaN|-?Infinity)/.exec(rest) ?? []
  if (notFinite) {
    return {
      cause: `${cause}: JSON has no ${notFinite}`,
      remedy: `Python's json.dumps writes ${notFinite} for such a float. Set the field to None, or to a finite number.`,
    }
  }
  return {
    cause,
    remedy: rest.startsWith("'")
      ? 'JSON has double quotes. In Python, write print(json.dumps(line)), not print(line).'
      : 'Stages read the NDJSON that sam-parse writes. Check the step that wrote this line.',
  }
}

export function textBefore(text: string, at: number): string {
  const start = Math.max(at - SHOWN_LENGTH, 0)
  return `\`${start > 0 ? '...' : ''}${text.slice(start, at).replaceAll('\n', ' ').trimEnd()}\``
}
