// The JSON that we make is always ASCII, so a line is as long in bytes as in characters.

/** A call of JSON.stringify costs about a microsecond, so plain strings avoid it. */
export function stringify(value: unknown): string {
  if (typeof value === 'string' && needsNoEscape(value)) return `"${value}"`
  return toAscii(JSON.stringify(value))
}

export function needsNoEscape(text: string): boolean {
  return text === '' || /^[ !#-[\]-~]*$/.test(text)
}

/** The text that appends `fields` to an unclosed, non-empty JSON object, and closes it. */
export function closeWith(fields: object): string {
  const text = stringify(fields)
  return text === '{}' ? '}' : `,${text.slice(1)}`
}

export function toAscii(json: string): string {
  if (Buffer.byteLength(json) === json.length) return json
  return json.replace(/[\u0080-\uffff]/g, (unit) => {
    return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** The range must hold a valid JSON string, with its quotes. */
export function parseString(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('latin1', start + 1, end - 1)
  return text.includes('\\') ? (JSON.parse(`"${text}"`) as string) : text
}

/** A copy of `fields` without the named ones, or `undefined` if none is left. */
export function omit(
  fields: object,
  names: readonly string[],
): Record<string, unknown> | undefined {
  const left = Object.entries(fields).filter(([name]) => !names.includes(name))
  return left.length > 0 ? Object.fromEntries(left) : undefined
}
