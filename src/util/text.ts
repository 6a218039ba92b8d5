// Converts between input bytes, which are usually UTF-8, and strings. A byte that is not valid
// UTF-8 is decoded as the private-use character U+EF00 plus that byte. JSON and jq preserve that
// character, and it is encoded back to the original byte.
import { isAscii, isUtf8 } from 'node:buffer'

const ESCAPE_BASE = 0xef00
const ESCAPED_BYTE = /([\uef80-\uefff])/

export function decodeText(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1')
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    return decodeRun(Buffer.from(run, 'latin1'))
  })
}

/** `decodeText` for a short range, where making a slice would cost more than checking each byte. */
export function decodeRange(bytes: Buffer, start: number, end: number): string {
  let seen = 0
  for (let at = start; at < end; at++) seen |= bytes[at]
  return seen < 0x80 ? bytes.toString('latin1', start, end) : decodeText(bytes.subarray(start, end))
}

function decodeRun(bytes: Buffer): string {
  let text = ''
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at]
    const sequence = bytes.subarray(at, at + (lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2))
    // A real character in U+EF80 to U+EFFF is escaped byte by byte too, so that it is written back intact.
    const isCharacter = isUtf8(sequence) && !ESCAPED_BYTE.test(sequence.toString())
    text += isCharacter ? sequence.toString() : String.fromCharCode(ESCAPE_BASE + lead)
    at += isCharacter ? sequence.length : 1
  }
  return text
}

export function encodeText(text: string): Buffer {
  const parts = text.split(ESCAPED_BYTE)
  if (parts.length === 1) return Buffer.from(text)
  const toByte = (escape: string): Buffer => Buffer.of(escape.charCodeAt(0) - ESCAPE_BASE)
  return Buffer.concat(parts.map((part, i) => (i % 2 ? toByte(part) : Buffer.from(part))))
}

/** The bytes of a text as a Latin-1 string, which has one character for each. */
export function toByteString(text: string): string {
  return /[^ -~]/.test(text) ? encodeText(text).toString('latin1') : text
}

/** The reverse of `toByteString`. */
export function fromByteString(bytes: string): string {
  return /[^ -~]/.test(bytes) ? decodeText(Buffer.from(bytes, 'latin1')) : bytes
}

/** Replaces control characters by spaces, so that the text fits in one field of a tab-separated line. */
export function withoutControls(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ')
}

/** Writes control characters as JSON does, and bytes that are not UTF-8 as `\x9b`. */
export function withVisibleControls(text: string): string {
  return text.replace(/[\p{Cc}\uef80-\uefff]/gu, (character) => {
    const code = character.charCodeAt(0)
    if (code >= ESCAPE_BASE) return `\\x${(code - ESCAPE_BASE).toString(16)}`
    if (character < ' ') return JSON.stringify(character).slice(1, -1)
    return `\\u00${code.toString(16)}`
  })
}

/** Writes a list as in "a, b and c". */
export function listed(words: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  return words.join(', ').replace(/, (?=[^,]*$)/, ` ${conjunction} `)
}
