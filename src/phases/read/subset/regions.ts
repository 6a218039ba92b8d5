import type { Header } from '../../../model/header.js'
import { quote, UsageError } from '../../../util/errors.js'
import { nearest } from '../../../util/nearest.js'

/** The reference of the records that have no position. They come last in a sorted file. */
export const UNPLACED = '*'

const LAST_POSITION = 2 ** 31 - 1
const EXPONENTS: Record<string, number> = { k: 3, m: 6, g: 9 }
const FORMS = 'Write it as chr1, chr1:1000 or chr1:1,000-2,000.'

/** Positions are 1-based, and both ends are included. */
export interface Region {
  reference: string
  start: number
  end: number
}

/** The values of --region, read as samtools reads them and checked against one file's header. */
export class Regions {
  readonly list: Region[]

  constructor(
    texts: readonly string[],
    private readonly header: Header,
    private readonly fileName: string,
  ) {
    this.list = texts.map((text) => this.parse(text))
  }

  overlap(reference: string, first: number, last: number): boolean {
    return this.list.some(
      (region) =>
        region.reference === reference &&
        (reference === UNPLACED || (first <= region.end && last >= region.start)),
    )
  }

  private parse(text: string): Region {
    const [name, range] = this.split(text)
    const reference = this.referenceNamed(name)
    if (reference === undefined) throw this.unknownReference(text, name)
    const [from, to = '', ...more] = range.split('-')
    const start = Math.max(positionOf(from, 1), 1)
    const end = positionOf(to, LAST_POSITION)
    if (more.length > 0 || Number.isNaN(start + end)) {
      throw badRegion(text, `${quote(range)} is not a range of positions`, FORMS)
    }
    if (start > end) throw badRegion(text, 'it ends before it starts', FORMS)
    return { reference, start, end }
  }

  /**
   * A name may itself have colons, as HLA-A*01:01 does. Braces around the name remove the
   * ambiguity.
   */
  private split(text: string): [name: string, range: string] {
    const braced = /^\{(.+)\}(?::(.*))?$/.exec(text)
    if (braced) return [braced[1], braced[2] ?? '']
    const colon = text.lastIndexOf(':')
    if (colon < 0) return [text, '']
    const [name, range] = [text.slice(0, colon), text.slice(colon + 1)]
    if (this.referenceNamed(text) === undefined) return [name, range]
    if (this.referenceNamed(name) === undefined) return [text, '']
    const cause = `both it and ${quote(name)} are references of ${this.fileName}`
    throw badRegion(text, cause, `Write {${text}} or {${name}}:${range}.`)
  }

  /** The `SN` of the reference that has this name or alias. */
  private referenceNamed(name: string): string | undefined {
    if (name === UNPLACED) return name
    const id = this.header.idOf(name)
    return id === undefined ? undefined : this.header.referenceName(id)
  }

  private unknownReference(text: string, name: string): UsageError {
    const { header } = this
    const names = Array.from({ length: header.referenceCount }, (_, id) => header.referenceName(id))
    const otherStyle = name.startsWith('chr') ? name.slice('chr'.length) : `chr${name}`
    const meant = this.referenceNamed(otherStyle) ?? nearest(name, names)
    return badRegion(
      text,
      `${this.fileName} has no reference ${quote(name)}`,
      meant ? `The nearest is ${meant}.` : 'samtools idxstats lists the references of a file.',
    )
  }
}

/** Parses a position written as 1500, 1,500, 1.5k or 1.5e3. Returns NaN for anything else. */
function positionOf(text: string, ifEmpty: number): number {
  if (text === '') return ifEmpty
  const match = /^\+?([\d,]+(?:\.\d*)?|\.\d+)(?:e\+?(\d+)|([kmg]))?$/.exec(text.toLowerCase())
  if (!match) return NaN
  const [, digits, exponent, unit] = match
  const position = Number(`${digits.replaceAll(',', '')}e${exponent ?? EXPONENTS[unit] ?? 0}`)
  // A bare fraction such as 1.500 may be meant as 1500, so it is refused.
  if (digits.includes('.') && !exponent && !unit) return NaN
  return Math.min(Math.floor(position), LAST_POSITION)
}

function badRegion(text: string, cause: string, remedy: string): UsageError {
  return new UsageError(`bad region ${quote(text)}: ${cause}`, remedy)
}
