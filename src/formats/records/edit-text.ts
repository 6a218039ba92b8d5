// An edit's tags, bases and qualities as text, which is how edits are stored and how the kernels
// editSam and editBam read them. Each change follows a tab. It is a tag in SAM syntax, the bare name
// of a tag to remove, `$S:` and the bases, or `$Q:` and the qualities. A later change wins.
import type { ChunkWriter } from '../../io/chunk-writer.js'
import { combineEdits, type Edit } from '../../model/edit.js'
import type { TagValue } from '../../model/lines.js'
import { type FloatStyle, spellFloat } from '../../util/floats.js'
import { inferType, parseValue, spellValue } from '../sam/tags.js'

const FLOAT_VALUES = /(\t\w\w:(?:f:|B:f))([^\t]*)/g

/** Without `floats`, each float is written in full, so that `parseEdit` gives the same number. */
export function writeEdit(out: ChunkWriter, { tags, seq, qual }: Edit, floats?: FloatStyle): void {
  if (seq !== undefined) out.appendText('\t$S:').appendText(seq)
  if (qual !== undefined) out.appendText('\t$Q:').appendText(qual)
  for (const key in tags) {
    const value = tags[key]
    out.appendText('\t').appendText(key.slice(0, 2))
    if (value === null) continue
    const type = typeOfChange(key, value)
    out.appendText(':').appendText(type[0]).appendText(':')
    if (type === 'i') out.appendNumber(value as number)
    else if (typeof value === 'string') out.appendText(value)
    else out.appendText(type.slice(2) + spellNumbers(type, value, floats))
  }
}

function spellNumbers(type: string, value: TagValue, floats: FloatStyle | undefined): string {
  if (floats) return spellValue(type, value, floats)
  return Array.isArray(value) ? ['', ...value].join() : `${value}`
}

/** Rewrites the floats of an edit that was written without `floats`. */
export function withFloatStyle(text: string, floats: FloatStyle): string {
  return text.replace(FLOAT_VALUES, (_, key: string, values: string) => {
    if (key.endsWith(':')) return key + spellFloat(Number(values), floats)
    return key + spellValue('B:f', values.split(',').slice(1).map(Number), floats)
  })
}

export function parseEdit(text: string): Edit {
  return text.split('\t').slice(1).map(parseChange).reduce(combineEdits, {})
}

/** The type that the key of a tag change names, or else the one that suits its value. */
export function typeOfChange(key: string, value: TagValue): string {
  return key.length > 2 ? key.slice(3) : inferType(value, undefined)!
}

function parseChange(text: string): Edit {
  if (text[0] === '$') return { [text[1] === 'S' ? 'seq' : 'qual']: text.slice(3) }
  if (text.length === 2) return { tags: { [text]: null } }
  const isArray = text[3] === 'B'
  const [key, value] = isArray
    ? [text.slice(0, 6), text.slice(6)]
    : [text.slice(0, 4), text.slice(5)]
  return { tags: { [key]: text[3] === 'f' ? Number(value) : parseValue(key.slice(3), value) } }
}
