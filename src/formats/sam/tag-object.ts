// Builds the `tags` of one record as a plain object. A Proxy is quicker, but cannot be cloned.
import type { SamFields, TagValue } from '../../model/lines.js'
import { decodeRange } from '../../util/text.js'

export type Tags = SamFields['tags']

/** Up to this length, joining characters is faster than a call into Node. */
const SHORT_TEXT = 12
/** An array of more bytes than this, such as ML or a signal, is decoded only if someone reads it. */
export const LARGE_ARRAY_BYTES = 256

const INSPECT = Symbol.for('nodejs.util.inspect.custom')
const NAME_CODES = 1 << 14

// Both by the seven low bits of each of a name's two letters.
const names = new Array<string | undefined>(NAME_CODES).fill(undefined)
const lastRecordWith = new Float64Array(NAME_CODES)
let record = 0

/** Finish one object before starting the next. */
export function startTags(): Tags {
  record++
  return {}
}

/** The key for the tag whose name is at `at`. Some aligners repeat a tag: the second XS is XS#2. */
export function tagName(tags: Tags, bytes: Buffer, at: number): string {
  const code = (bytes[at] << 7) | bytes[at + 1]
  const name = (names[code] ??= asKey(bytes.toString('latin1', at, at + 2)))
  if (lastRecordWith[code] === record) return unusedName(name, tags)
  lastRecordWith[code] = record
  return name
}

export function unusedName(name: string, tags: object): string {
  let unused = name
  for (let n = 2; unused in tags; n++) unused = `${name}#${n}`
  return unused
}

/** V8's own copy of a property's name, which it need not look up at each use. */
function asKey(name: string): string {
  return Object.keys({ [name]: 0 })[0]
}

export function shortText(bytes: Buffer, start: number, end: number): string {
  if (end - start > SHORT_TEXT) return decodeRange(bytes, start, end)
  let text = ''
  for (let at = start; at < end; at++) {
    if (bytes[at] >= 0x80) return decodeRange(bytes, start, end)
    text += String.fromCharCode(bytes[at])
  }
  return text
}

/** `decode` may be called long after, so it must not read the record's own buffer. */
export function addLazily(tags: Tags, name: string, decode: () => TagValue): void {
  let value: TagValue | undefined
  Object.defineProperty(tags, name, {
    configurable: true,
    enumerable: true,
    get: () => (value ??= decode()),
    set(this: Tags, value: unknown) {
      const plain = { value, configurable: true, enumerable: true, writable: true }
      Object.defineProperty(this, name, plain)
    },
  })
  Object.defineProperty(tags, INSPECT, { value: spreadOf, configurable: true })
}

function spreadOf(this: Tags): Tags {
  return { ...this }
}
