// --head and --region. The selected records are made into a SAM or BAM file again, which the run
// reads as it would a pipe, so nothing else needs to know of these options.
// regions.ts parses a region, indexed-file.ts has samtools read it, and records-in-regions.ts adds
// the mates.
import { ByteReader } from '../../../io/byte-reader.js'
import { type Input, type InputLocation, openInput } from '../../../io/input.js'
import type { Run } from '../../../run/run.js'
import { Workers } from '../../../run/workers.js'
import { encodeRecords } from '../encode-records.js'
import { openMerged } from '../merge/open-merged.js'
import { openRecords } from '../open-records.js'
import type { InputSettings } from '../record-source.js'
import { openIndexedFile, openLocalFile } from './indexed-file.js'
import { recordsInRegions } from './records-in-regions.js'
import { Regions } from './regions.js'
import { selectRecords } from './select-records.js'

/** Several inputs are each cut down before they are merged, so that none is read whole. */
export async function openSubset(settings: InputSettings, run: Run): Promise<Input> {
  const { input: locations, reference, head, region } = settings
  const open = async (location: InputLocation): Promise<Input> =>
    region.length > 0
      ? openRegions(location, settings, run)
      : firstRecords(await openInput(location, run.signal), settings, run)
  if (locations.length === 1) return open(locations[0])
  const merged = await openMerged(locations, reference, run, open)
  return head === undefined ? merged : firstRecords(merged, settings, run)
}

function firstRecords(input: Input, { head, reference }: InputSettings, run: Run): Input {
  const { name, ownName } = input
  async function* bytes(): AsyncGenerator<Uint8Array> {
    input.reader.isEager = true
    // Worker threads would read ahead, and might fail on damage beyond the last record wanted.
    const context = { name, workers: new Workers(0), limit: head }
    const source = await openRecords(input, context, run.cramOptions(name, reference))
    yield* encodeRecords(selectRecords(source.chunks, head!), source.codec, name, run)
  }
  return { name, ownName, reader: ByteReader.from(bytes()), close: () => input.close() }
}

async function openRegions(
  location: InputLocation,
  { region, reference, head = Infinity }: InputSettings,
  run: Run,
): Promise<Input> {
  const input = await openLocalFile(location)
  try {
    const file = await openIndexedFile(input, reference, run)
    const { name, header } = file
    const records = recordsInRegions(file, new Regions(region, header, name), head, run)
    const reader = ByteReader.from(encodeRecords(records, { format: 'bam', header }, name, run))
    return { name, ownName: name, reader, close: () => input.close() }
  } catch (error) {
    input.close()
    throw error
  }
}
