// The runs of `samtools view` that read parts of an indexed BAM or bgzipped SAM file.
import { resolve } from 'node:path'
import { unusableIndex } from '../../../formats/cram/container-index.js'
import { type CramOptions, Samtools } from '../../../formats/cram/samtools.js'
import { ByteReader } from '../../../io/byte-reader.js'
import type { Header } from '../../../model/header.js'
import { encodeText } from '../../../util/text.js'
import { type Region, UNPLACED } from './regions.js'

/** A BED file cannot name these references: `#` starts a comment, and a space ends the name. */
const NOT_FOR_BED = /^#|\s|^\*$/

export function viewHeader(options: CramOptions): ByteReader {
  return view(options, ['--header-only'])
}

/** Splits the regions, in the order of the file, into groups that one `viewRegions` can read. */
export function groupRegions(regions: readonly Region[], header: Header): Region[][] {
  const idOf = ({ reference }: Region): number =>
    Math.min(header.placeOf(reference), header.referenceCount)
  /** Each has the regions of one reference that BED cannot name, or all those between two such. */
  const groups: Region[][] = []
  let lastKind: string | undefined
  for (const region of regions.toSorted((a, b) => idOf(a) - idOf(b))) {
    const kind = NOT_FOR_BED.test(region.reference) ? region.reference : ''
    if (kind !== lastKind) groups.push([])
    groups.at(-1)!.push(region)
    lastKind = kind
  }
  return groups
}

export function viewRegions(group: readonly Region[], options: CramOptions): ByteReader {
  const [{ reference }] = group
  if (reference === UNPLACED) return view(options, [], [UNPLACED])
  if (!NOT_FOR_BED.test(reference)) {
    const bed = group.map(({ reference, start, end }) => `${reference}\t${start - 1}\t${end}\n`)
    return view(options, ['-M', '-L', '-'], [], bed.join(''))
  }
  const first = group.reduce((first, { start }) => Math.min(first, start), Infinity)
  const last = group.reduce((last, { end }) => Math.max(last, end), 0)
  return view(options, [], [`{${reference}}:${first}-${last}`])
}

/** Starts a samtools that writes a BAM file, and returns that file. */
function view(options: CramOptions, flags: string[], places: string[] = [], bed = ''): ByteReader {
  const { name } = options
  const args = ['view', '--no-PG', '--uncompressed', ...flags, resolve(name), ...places]
  const samtools = new Samtools(args, options)
  samtools.child.stdin.end(encodeText(bed))
  async function* bam(): AsyncGenerator<Buffer> {
    yield* samtools.child.stdout
    await samtools.finished().catch((error: Error) => {
      const isIndexFault = /load .*index|only works for indexed/.test(error.message)
      throw isIndexFault ? unusableIndex(name) : error
    })
  }
  return ByteReader.from(bam())
}
