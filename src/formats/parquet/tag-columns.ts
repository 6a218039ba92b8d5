// The `tags` column: a struct with a typed field for each tag in the file.
import type { SchemaElement } from 'hyparquet-writer'
import type { AlignmentLine, TagValue } from '../../model/lines.js'
import { parseFloat32Text } from '../../util/floats.js'
import { parseTagTypes, spellValue } from '../sam/tags.js'

interface TagColumn {
  field: string
  type: string
}

export const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const

export class TagColumns {
  /** By name and type, as in NM:i. A tag that occurs with two types has two fields. */
  private readonly columns = new Map<string, TagColumn>()
  private readonly fields = new Set<string>()

  get isEmpty(): boolean {
    return this.columns.size === 0
  }

  notice({ tagTypes = '' }: AlignmentLine): void {
    parseTagTypes(tagTypes).forEach((type, name) => {
      if (this.columns.has(`${name}:${type}`)) return
      // SQL ignores case, so `as` beside `AS` needs another name too.
      const base = name.replace('#', '_')
      let field = base
      for (let n = 2; this.fields.has(field.toLowerCase()); n++) field = `${base}_${n}`
      this.fields.add(field.toLowerCase())
      this.columns.set(`${name}:${type}`, { field, type })
    })
  }

  schema(): SchemaElement[] {
    const fields = Array.from(this.columns.values()).flatMap(({ field, type }): SchemaElement[] => {
      if (type.length === 1) return [{ name: field, repetition_type: 'OPTIONAL', ...typeOf(type) }]
      return [
        { name: field, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        { name: 'element', repetition_type: 'REQUIRED', ...typeOf(type === 'B:f' ? 'f' : 'i') },
      ]
    })
    return [
      { name: 'tags', repetition_type: 'REQUIRED', num_children: this.columns.size },
      ...fields,
    ]
  }

  /** Which SAM tag and type each field stands for. */
  legend(): Record<string, string> {
    return Object.fromEntries(Array.from(this.columns, ([tag, { field }]) => [field, tag]))
  }

  valuesOf({ tags, tagTypes = '', verbatim }: AlignmentLine): Record<string, unknown> {
    const values: Record<string, unknown> = {}
    parseTagTypes(tagTypes).forEach((type, name) => {
      values[this.columns.get(`${name}:${type}`)!.field] = cell(type, tags[name]!, verbatim?.[name])
    })
    return values
  }
}

function typeOf(type: string): Partial<SchemaElement> {
  return type === 'i' ? { type: 'INT64' } : type === 'f' ? { type: 'FLOAT' } : TEXT
}

/** Floats are taken from their text, which can say inf and nan. */
function cell(type: string, value: TagValue, verbatim: string | undefined): unknown {
  if (typeof value === 'string') return value
  if (!type.endsWith('f')) {
    return Array.isArray(value) ? value.map((item) => BigInt(item!)) : BigInt(value!)
  }
  const floats = (verbatim ?? spellValue(type, value, 'exact')).split(',').map(parseFloat32Text)
  return type === 'f' ? floats[0] : floats.slice(1)
}
