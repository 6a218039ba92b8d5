// Joins several inputs into one stream of SAM or BAM (rule 17), which is then read as a pipe would be.
//
// merge-input.ts makes each input readable more than once, and opener.ts opens it. merge-headers.ts and
// merged-references.ts build the merged header, and translate.ts changes each record to fit it. cursor.ts
// steps through an input's records, first to check their order and then to merge them.
import type { RecordFormat } from '../../../formats/records/scan.js'
import { ByteReader } from '../../../io/byte-reader.js'
import { ChunkWriter } from '../../../io/chunk-writer.js'
import type { Input, InputLocation } from '../../../io/input.js'
import type { Run } from '../../../run/run.js'
import { encodeRecords } from '../encode-records.js'
import { type Cursor, isSorted } from './cursor.js'
import { mergeHeaders } from './merge-headers.js'
import { Copies, type MergeInput, mergeInputsOf } from './merge-input.js'
import { type Opener, opener } from './opener.js'
import { type Translate, translator } from './translate.js'

/** An open input takes a few file handles and megabytes. More inputs are merged in rounds, through the temp folder. */
const MAX_OPEN = 8

const NAME = 'the merged inputs'

interface MergedPart {
  source: MergeInput
  translate: Translate
}

export async function openMerged(
  locations: InputLocation[],
  reference: string | undefined,
  run: Run,
  openPart?: (location: InputLocation) => Promise<Input>,
): Promise<Input> {
  run.progress.begin('checking the inputs', undefined)
  const order = run.options.mergeByName ? 'queryname' : 'coordinate'
  const open = opener(reference, order, run)
  const copies = new Copies(run)
  const sources = await mergeInputsOf(locations, copies, run, openPart)
  const inputs = []
  for (const source of sources) {
    const { name, ownName, format, header, close } = await open(source, MAX_OPEN)
    close()
    inputs.push({ name, ownName, format, header })
  }
  const merged = mergeHeaders(inputs, (message) => run.warn(message))
  const isInOrder =
    (order === 'queryname' || merged.hasSharedReferences) && (await areSorted(sources, open))
  // A merge by name keeps the records of one name together even if the names are not sorted.
  const isMerged = isInOrder || order === 'queryname'
  const format = inputs.some((input) => input.format === 'bam') ? 'bam' : 'sam'
  const target = { format, header: merged.header(isInOrder ? order : 'unsorted') } as const
  let parts = inputs.map((input, i): MergedPart => {
    const translate = translator(input, target, merged.renames[i])
    return { source: sources[i], translate }
  })

  while (isMerged && parts.length > MAX_OPEN) {
    const fewer: MergedPart[] = []
    // Stop this round as soon as the remaining parts are few enough to be open at the same time.
    while (parts.length > 1 && fewer.length + parts.length > MAX_OPEN) {
      const group = parts.splice(0, Math.min(MAX_OPEN, fewer.length + parts.length - MAX_OPEN + 1))
      const bytes = encodeRecords(interleave([group], format, open), target, NAME, run, true)
      const source = await copies.add(bytes, { name: NAME })
      fewer.push({ source, translate: (record) => record })
    }
    parts = [...fewer, ...parts]
  }

  async function* bytes(): AsyncGenerator<Uint8Array> {
    const groups = isMerged ? [parts] : parts.map((part) => [part])
    yield* encodeRecords(interleave(groups, format, open), target, NAME, run)
    copies.close()
  }
  const ownName = inputs.find((input) => input.ownName)?.ownName
  return { name: NAME, ownName, reader: ByteReader.from(bytes()), close: () => undefined }
}

/** Reads the records to find out, since a header's claim may be false. */
async function areSorted(sources: MergeInput[], open: Opener): Promise<boolean> {
  for (const source of sources) {
    const { cursor, close } = await open(source)
    const isInOrder = await isSorted(cursor)
    close()
    if (!isInOrder) return false
  }
  return true
}

/**
 * Merges the inputs of each group, and concatenates the groups. Yields chunks of
 * records in borrowed buffers.
 */
async function* interleave(
  groups: MergedPart[][],
  format: RecordFormat,
  open: Opener,
): AsyncGenerator<Buffer> {
  const out = new ChunkWriter()
  for (const group of groups) {
    const heads: { cursor: Cursor; translate: Translate; close: () => void }[] = []
    for (const { source, translate } of group) {
      const { cursor, close } = await open(source, group.length)
      if (await cursor.load()) heads.push({ cursor, translate, close })
      else close()
    }
    while (heads.length > 0) {
      let first = 0
      for (let i = 1; i < heads.length; i++) {
        if (heads[i].cursor.precedes(heads[first].cursor)) first = i
      }
      const { cursor, translate } = heads[first]
      out.append(translate(cursor.alignment.bytes))
      if (format === 'sam') out.appendText('\n')
      if (out.isFull) yield out.take()
      if (!cursor.step() && !(await cursor.load())) heads.splice(first, 1)[0].close()
    }
  }
  if (out.length > 0) yield out.take()
}
