// Builds the `tags` of one record as a plain object, which a user's plugin may keep and clone.
import type { SamFields, TagValue } from '../../model/lines.js'

export type Tags = SamFields['tags']

/**
 * A tag array of more bytes than this, such as ML or raw signal data, is decoded on first access.
 */
export const LARGE_ARRAY_BYTES = 256

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/** The name for each pair of letters met so far. Making the string for every tag would be slow. */
const names = new Array<string | undefined>(1 << 14)

/** Adds the tag whose name is at `at`. */
export function addTag(tags: Tags, bytes: Buffer, at: number, value: TagValue): void {
  tags[nameAt(tags, bytes, at)] = value
}

/** Whether `only` is given, and is not the name of the tag at `at`. XS#2 counts as XS. */
export function hasOtherName(bytes: Buffer, at: number, only: string | undefined): boolean {
  return (
    only !== undefined && (bytes[at] !== only.charCodeAt(0) || bytes[at + 1] !== only.charCodeAt(1))
  )
}

function nameAt(tags: Tags, bytes: Buffer, at: number): string {
  const letters = (bytes[at] << 7) | bytes[at + 1]
  return unusedName((names[letters] ??= bytes.toString('latin1', at, at + 2)), tags)
}

/** Some aligners repeat a tag: the second XS is XS#2. */
export function unusedName(name: string, tags: object): string {
  let unused = name
  for (let n = 2; unused in tags; n++) unused = `${name}#${n}`
  return unused
}

/** `decode` may be called after the record's buffer is reused, so it must not read that buffer. */
export function addTagLazily(tags: Tags, bytes: Buffer, at: number, decode: () => TagValue): void {
  const name = nameAt(tags, bytes, at)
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
