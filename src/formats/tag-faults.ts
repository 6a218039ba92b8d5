// Messages about a bad tag. Each gives the tag's name and value, and what was expected.
import { TAG_NAME } from '../model/standard-tags.js'
import { quote } from '../util/errors.js'

const SHOWN_BYTES = 256

const SAM_TYPES: Record<string, string | undefined> = {
  A: 'one printable character',
  i: 'a whole number from -2147483648 to 4294967295',
  f: 'a number',
  Z: 'text without control characters',
  H: 'pairs of hexadecimal digits',
  B: 'one of cCsSiIf, then numbers of that type, each after a comma',
}

/** `field` is the whole NAME:TYPE:VALUE of a SAM line. */
export function samTagCause(field: string): string {
  const [, name, type, value] = /^([^:]*):([^:]*):(.*)$/s.exec(field) ?? []
  let expected = 'NAME:TYPE:VALUE, as in NM:i:1'
  if (name !== undefined) {
    if (!TAG_NAME.test(name)) expected = 'a name of one letter and then a letter or a digit'
    else if (!Object.hasOwn(SAM_TYPES, type)) expected = `a type for ${name} of A, i, f, Z, H or B`
    else {
      return `bad tag ${name}:${type} with the value ${quote(value)}: expected ${SAM_TYPES[type]}`
    }
  }
  return `bad tag ${quote(field)}: expected ${expected}`
}

/** `tag` runs from the start of a BAM tag to the end of its record. */
export function bamTagCause(tag: Buffer): string {
  const { name, type, value } = partsOf(tag)
  let fault = `its value of type ${type} runs past the end of the record`
  if (!TAG_NAME.test(name)) fault = 'that is no name for a tag'
  else if (!/^([AcCsSiIfZH]|B[cCsSiIf]?)?$/.test(type)) fault = `${quote(type)} is no type`
  else if (type === '') fault = 'it has no type'
  return `the record has a bad tag ${quote(name)}, with the value ${value}: ${fault}`
}

/** Describes the BAM tag that `tag` starts with, for use inside a sentence. */
export function bamTagShown(tag: Buffer): string {
  const { name, value } = partsOf(tag)
  return `tag ${name}, with the value ${value},`
}

function partsOf(tag: Buffer): { name: string; type: string; value: string } {
  const text = tag.toString('latin1', 0, SHOWN_BYTES)
  const type = text.slice(2, text[2] === 'B' ? 4 : 3)
  const rest = text.slice(2 + type.length)
  const hex = `0x${Buffer.from(rest.slice(0, 8), 'latin1').toString('hex')}`
  const isText = /^[ZH]$/.test(type) || rest === ''
  const value = type === 'A' ? quote(rest.slice(0, 1)) : isText ? quote(rest.split('\0')[0]) : hex
  return { name: text.slice(0, 2), type, value }
}
