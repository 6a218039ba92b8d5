// The fields `dedupKey` and `endKeys` of a template line. Building or parsing their strings would take
// a tenth of a stage's time, so a plain key is written, and recognized, piece by piece.
import { DedupKey, type End } from '../../model/key.js'
import { needsNoEscape, stringify } from '../../util/json.js'
import type { TextSink } from '../../util/text-sink.js'

const ZERO = 0x30
const START_OF_SUFFIX = 0x7c

/** Printable ASCII that needs no escapes, and has no colon to mislead `DedupKey.parse`. */
const PLAIN_REFERENCE = /^[!#-9;-[\]-~]+$/

/** Appends the value of `dedupKey`, and then the field `endKeys`. */
export function writeKey(out: TextSink, key: DedupKey | null): void {
  if (key && isPlain(key)) return spell(out, key)
  out.appendText(`${stringify(key && key.text)},"endKeys":${stringify(key?.endTexts ?? [])}`)
}

/**
 * The key of these reads, if the line has it just as `writeKey` writes it. `start` and `end` are the
 * offsets of the string in `dedupKey`.
 */
export function recognizeKey(
  bytes: Buffer,
  start: number,
  end: number,
  reads: readonly End[],
): DedupKey | undefined {
  let suffix = start
  while (suffix < end && bytes[suffix] !== START_OF_SUFFIX) suffix++
  const key = DedupKey.of(reads, suffix < end ? bytes.toString('latin1', suffix, end - 1) : '')
  const matcher = new Matcher(bytes, start)
  spell(matcher, key)
  return matcher.matches && isPlain(key) ? key : undefined
}

function isPlain(key: DedupKey): boolean {
  const { ends, suffix } = key
  return ends.length > 0 && ends.every(isPlainEnd) && needsNoEscape(suffix) && !key['ownEndKeys']
}

/** The next end nearly always has the same reference, which then needs no test. */
let lastPlainReference: string | undefined

function isPlainEnd({ reference, fivePrime }: End): boolean {
  if (reference !== lastPlainReference && !PLAIN_REFERENCE.test(reference)) return false
  lastPlainReference = reference
  return fivePrime > 0 && fivePrime < 2 ** 32
}

function spell(out: TextSink, { ends, suffix }: DedupKey): void {
  for (let i = 0; i < ends.length; i++) spellEnd(out.appendText(i ? '__' : '"'), ends[i])
  for (let i = 0; i < ends.length; i++) {
    spellEnd(out.appendText(suffix).appendText(i ? '","' : '","endKeys":["'), ends[i])
  }
  out.appendText(suffix).appendText('"]')
}

function spellEnd(out: TextSink, { reference, fivePrime, strand }: End): void {
  out.appendText(reference).appendText(':').appendNumber(fivePrime)
  out.appendText(strand === '+' ? ':+' : ':-')
}

/** Compares what is appended to it with the bytes from `at` on. Numbers must be above 0. */
class Matcher implements TextSink {
  matches = true

  constructor(
    private readonly bytes: Buffer,
    private at: number,
  ) {}

  appendText(text: string): this {
    const { bytes, at } = this
    for (let i = 0; i < text.length; i++) {
      if (bytes[at + i] !== text.charCodeAt(i)) this.matches = false
    }
    this.at += text.length
    return this
  }

  appendNumber(value: number): this {
    const { bytes, at } = this
    let found = 0
    for (let digit; (digit = bytes[this.at] - ZERO) >= 0 && digit < 10; this.at++) {
      found = 10 * found + digit
    }
    if (found !== value || bytes[at] === ZERO) this.matches = false
    return this
  }
}
