// Converts a checked SAM line to the fields of an NDJSON alignment line and back, losslessly.
import type { AlignmentLine, TagValue } from '../../model/lines.js'
import type { FloatStyle } from '../../util/floats.js'
import { unusedName } from './add-tag.js'
import { inferType, parseTagTypes, parseValue, spellValue } from './tags.js'

/** `floats` is the style that the line's floats are expected in. */
export function parseRecord(text: string, index: number, floats: FloatStyle): AlignmentLine {
  const fields = text.split('\t')
  const tags: AlignmentLine['tags'] = {}
  let tagTypes = ''
  let verbatim: AlignmentLine['verbatim']

  const read = (name: string, type: string, spelling: string): TagValue => {
    const value = parseValue(type, spelling)
    // JSON changes some floats, such as -0.
    const carried = type.endsWith('f') ? (JSON.parse(JSON.stringify(value)) as TagValue) : value
    if (spellValue(type, carried, floats) !== spelling) (verbatim ??= {})[name] = spelling
    return value
  }

  for (let i = 11; i < fields.length; i++) {
    const field = fields[i]
    const isArray = field[3] === 'B'
    const type = isArray ? field.slice(3, 6) : field[3]
    const name = unusedName(field.slice(0, 2), tags)
    tags[name] = read(name, type, field.slice(isArray ? 6 : 5))
    tagTypes += `${i > 11 ? ' ' : ''}${name}:${type}`
  }

  const line: AlignmentLine = {
    type: 'alignment',
    index,
    qname: fields[0],
    flag: read('flag', 'i', fields[1]) as number,
    rname: fields[2],
    pos: read('pos', 'i', fields[3]) as number,
    mapq: read('mapq', 'i', fields[4]) as number,
    cigar: fields[5],
    rnext: fields[6],
    pnext: read('pnext', 'i', fields[7]) as number,
    tlen: read('tlen', 'i', fields[8]) as number,
    seq: fields[9],
    qual: fields[10],
    tags,
    tagTypes,
  }
  if (verbatim) line.verbatim = verbatim
  return line
}

/** Returns the line without its newline. The result is not checked. */
export function formatRecord(line: AlignmentLine, floats: FloatStyle): string {
  const { tags, verbatim } = line

  /** Keeps the input's own spelling of a value, unless the value has changed. */
  const spell = (name: string, type: string, value: TagValue): string => {
    const kept = verbatim?.[name]
    const holds =
      kept !== undefined && JSON.stringify(parseValue(type, kept)) === JSON.stringify(value)
    return holds ? kept : spellValue(type, value, floats)
  }

  let text =
    `${line.qname}\t${spell('flag', 'i', line.flag)}\t${line.rname}\t${spell('pos', 'i', line.pos)}` +
    `\t${spell('mapq', 'i', line.mapq)}\t${line.cigar}\t${line.rnext}` +
    `\t${spell('pnext', 'i', line.pnext)}\t${spell('tlen', 'i', line.tlen)}\t${line.seq}\t${line.qual}`

  const addTag = (name: string, declared: string | undefined): void => {
    const value = tags[name]
    const type = value === undefined ? undefined : inferType(value, declared)
    if (type === undefined) return
    const label = name[2] === '#' ? name.slice(0, 2) : name
    text += `\t${label}:${type}${type.length > 1 ? '' : ':'}${spell(name, type, value!)}`
  }

  const declared = parseTagTypes(line.tagTypes ?? '')
  declared.forEach((type, name) => addTag(name, type))
  for (const name in tags) if (!declared.has(name)) addTag(name, undefined)
  return text
}
