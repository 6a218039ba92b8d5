// The columns of the file. `tags` is a struct with a typed field for each tag in it.
import type { SchemaElement } from 'hyparquet-writer'

export type PhysicalType = 'BYTE_ARRAY' | 'INT32' | 'INT64' | 'FLOAT'

export interface ParquetColumn {
  /** The column's name. For a tag, the tag's name and type, as in NM:i, XS#2:i and ML:B:C. */
  id: string
  type: PhysicalType
  repetition: 'REQUIRED' | 'OPTIONAL' | 'LIST'
}

/** SAM's mandatory fields, in its order, and then `end`. */
export const FIXED_COLUMNS: ParquetColumn[] = [
  { id: 'qname', type: 'BYTE_ARRAY', repetition: 'REQUIRED' },
  { id: 'flag', type: 'INT32', repetition: 'REQUIRED' },
  { id: 'rname', type: 'BYTE_ARRAY', repetition: 'REQUIRED' },
  { id: 'pos', type: 'INT32', repetition: 'REQUIRED' },
  { id: 'mapq', type: 'INT32', repetition: 'REQUIRED' },
  { id: 'cigar', type: 'BYTE_ARRAY', repetition: 'REQUIRED' },
  { id: 'rnext', type: 'BYTE_ARRAY', repetition: 'REQUIRED' },
  { id: 'pnext', type: 'INT32', repetition: 'REQUIRED' },
  { id: 'tlen', type: 'INT32', repetition: 'REQUIRED' },
  { id: 'seq', type: 'BYTE_ARRAY', repetition: 'REQUIRED' },
  { id: 'qual', type: 'BYTE_ARRAY', repetition: 'REQUIRED' },
  { id: 'end', type: 'INT64', repetition: 'OPTIONAL' },
]

/** `type` is a SAM type letter, or for an array B:c, B:f and so on. */
export function tagColumn(name: string, type: string): ParquetColumn {
  const isArray = type.length > 1
  const isInteger = isArray || type === 'i'
  return {
    id: `${name}:${type}`,
    type: type.endsWith('f') ? 'FLOAT' : isInteger ? 'INT64' : 'BYTE_ARRAY',
    repetition: isArray ? 'LIST' : 'OPTIONAL',
  }
}

/** The file's schema, which gains a field for each new tag. */
export class ParquetSchema {
  /** The columns by id, in the order that they have in the file. */
  readonly columns = new Map<string, { column: ParquetColumn; path: string[] }>(
    FIXED_COLUMNS.map((column) => [column.id, { column, path: [column.id] }]),
  )
  /** Which SAM tag and type each field stands for. */
  readonly legend: Record<string, string> = {}
  private readonly tags: SchemaElement[] = []
  private readonly lowerCaseFields = new Set<string>()

  include(column: ParquetColumn): void {
    if (this.columns.has(column.id)) return
    const field = this.newField(column.id.split(':')[0].replace('#', '_'))
    const elements = elementsOf(field, column)
    this.legend[field] = column.id
    this.tags.push(...elements)
    this.columns.set(column.id, { column, path: ['tags', ...elements.map(({ name }) => name)] })
  }

  elements(): SchemaElement[] {
    const fixed = FIXED_COLUMNS.flatMap((column) => elementsOf(column.id, column))
    const tagCount = this.columns.size - fixed.length
    if (tagCount === 0) return [{ name: 'alignment', num_children: fixed.length }, ...fixed]
    return [
      { name: 'alignment', num_children: fixed.length + 1 },
      ...fixed,
      { name: 'tags', repetition_type: 'REQUIRED', num_children: tagCount },
      ...this.tags,
    ]
  }

  /**
   * Returns an unused field name. SQL ignores case, so names that differ only in case, such as `as`
   * and `AS`, count as the same.
   */
  private newField(base: string): string {
    let field = base
    for (let n = 2; this.lowerCaseFields.has(field.toLowerCase()); n++) field = `${base}_${n}`
    this.lowerCaseFields.add(field.toLowerCase())
    return field
  }
}

function elementsOf(name: string, { type, repetition }: ParquetColumn): SchemaElement[] {
  const value = { type, converted_type: type === 'BYTE_ARRAY' ? ('UTF8' as const) : undefined }
  if (repetition !== 'LIST') return [{ name, repetition_type: repetition, ...value }]
  return [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'REQUIRED', ...value },
  ]
}
