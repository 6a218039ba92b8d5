// JSON text here is always ASCII, so a line is as long in bytes as in characters.
import { isAsciiText } from '../../model/text.js'

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/

/** A call of JSON.stringify costs about a microsecond, so the commonest small values go without. */
export function stringify(value: unknown): string {
  if (typeof value === 'string' && NEEDS_NO_ESCAPE.test(value)) return `"${value}"`
  if (Number.isFinite(value)) return `${value as number}`
  if (Array.isArray(value) && value.length <= 4) return `[${value.map(stringify).join()}]`
  return toAscii(JSON.stringify(value))
}

export function toAscii(json: string): string {
  if (isAsciiText(json)) return json
  return json.replace(/[\u0080-\uffff]/g, (unit) => {
    return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** The text that adds these fields to an open object that has some. */
export function fieldsText(fields: object): string {
  let text = ''
  for (const name in fields) {
    const value = (fields as Record<string, unknown>)[name]
    if (value !== undefined) text += `,${stringify(name)}:${stringify(value)}`
  }
  return text
}

/** Takes a valid JSON string, with its quotes. */
export function parseString(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('latin1', start + 1, end - 1)
  return text.includes('\\') ? (JSON.parse(`"${text}"`) as string) : text
}

let scratch = Buffer.allocUnsafeSlow(64 * 1024)

/** Some bytes and then some text, valid until the next call. */
export function joined(bytes: Uint8Array, text: string): Buffer {
  const length = bytes.length + text.length
  const into = length > scratch.length ? Buffer.allocUnsafeSlow(length) : scratch
  into.set(bytes)
  into.write(text, bytes.length, 'latin1')
  return (scratch = into).subarray(0, length)
}
