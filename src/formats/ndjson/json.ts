// JSON text here is always ASCII, so a line is as long in bytes as in characters.
import type { LineSink } from '../../model/alignment.js'
import { isAsciiText } from '../../model/text.js'

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/

export function stringify(value: unknown): string {
  return toAscii(JSON.stringify(value))
}

/** A call of JSON.stringify costs about a microsecond, so the commonest small values go without. */
export function writeValue(out: LineSink, value: unknown): void {
  if (typeof value === 'string' && NEEDS_NO_ESCAPE.test(value))
    out.appendText('"').appendText(value).appendText('"')
  else if (Number.isFinite(value)) out.appendNumber(value as number)
  else if (typeof value === 'boolean') out.appendText(value ? 'true' : 'false')
  else if (Array.isArray(value) && value.length > 0) {
    value.forEach((item, i) => writeValue(out.appendText(i === 0 ? '[' : ','), item))
    out.appendText(']')
  } else out.appendText(stringify(value))
}

/** Adds these fields to an open object that has some. Their names need no escapes. */
export function writeFields(out: LineSink, fields: object): void {
  for (const name in fields) {
    const value = (fields as Record<string, unknown>)[name]
    if (value !== undefined)
      writeValue(out.appendText(',"').appendText(name).appendText('":'), value)
  }
}

/** The text that adds any fields to an open object that has some, and closes it. */
export function closeWith(fields: object): string {
  const text = stringify(fields)
  return text === '{}' ? '}' : `,${text.slice(1)}`
}

export function quoteString(text: string): string {
  return NEEDS_NO_ESCAPE.test(text) ? `"${text}"` : stringify(text)
}

export function toAscii(json: string): string {
  if (isAsciiText(json)) return json
  return json.replace(/[\u0080-\uffff]/g, (unit) => {
    return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** Takes a valid JSON string, with its quotes. */
export function parseString(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('latin1', start + 1, end - 1)
  return text.includes('\\') ? (JSON.parse(`"${text}"`) as string) : text
}
