// JSON text here is always ASCII, so a line is as long in bytes as in characters.
import { isAsciiText } from '../../model/text.js'

export function stringify(value: unknown): string {
  return toAscii(JSON.stringify(value))
}

export function toAscii(json: string): string {
  if (isAsciiText(json)) return json
  return json.replace(/[\u0080-\uffff]/g, (unit) => {
    return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** Appends fields, which it must not have yet, to the text of an object that has some. */
export function withFields(text: string, fields: object): string {
  return `${text.slice(0, -1)},${stringify(fields).slice(1)}`
}

/** An object and its text. Either is made from the other when it is first needed. */
export class JsonLine<Value extends object> {
  constructor(
    private parsed: Value | undefined,
    private spelled: string | undefined,
  ) {}

  get value(): Value {
    return (this.parsed ??= JSON.parse(this.spelled!) as Value)
  }

  get text(): string {
    return (this.spelled ??= stringify(this.parsed))
  }

  /** Keeps the text where it can, since making it anew is the larger part of a stage's work. */
  set(fields: Partial<Value>): void {
    const { value } = this
    for (const name in fields) {
      if (name in value) this.spelled = undefined
      value[name] = fields[name]!
    }
    this.spelled &&= withFields(this.spelled, fields)
  }
}
