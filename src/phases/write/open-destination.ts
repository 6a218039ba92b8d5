// Where the records go. `openDestination` chooses the format (output-format.ts) and opens the
// files. Its `write` gives the records to the format's writer: write-records.ts for SAM, and
// open-bam-output.ts, open-cram-output.ts or write-parquet.ts.
import { Header } from '../../model/header.js'
import type { Run } from '../../run/run.js'
import { TextList } from '../../util/text-list.js'
import type { Destination, Target } from './destination.js'
import { openBamOutput } from './open-bam-output.js'
import { formatOf, type OutputFormat, type OutputSettings } from './output-format.js'
import { writeParquet } from './write-parquet.js'
import { writeRecords } from './write-records.js'

/**
 * Opens the output and checks it early, so that a problem such as a missing samtools is reported
 * before a long run and not after it.
 */
export async function openDestination(settings: OutputSettings, run: Run): Promise<Destination> {
  const { format, level } = formatOf(settings, (message) => run.warn(message))
  const output = run.openOutput(settings.output)
  const { name } = output
  const md5 = settings.writeMd5 && {
    hash: (await import('node:crypto')).createHash('md5'),
    file: run.openOutput(`${name}.md5`),
  }
  function write(bytes: Uint8Array): Promise<void> {
    if (md5) md5.hash.update(bytes)
    return output.write(bytes)
  }
  const writer = await openFormat(format, { ...settings, level, sink: { write }, name }, run)
  return {
    ...writer,
    async write(outgoing) {
      const header = settings.sort ? withCoordinateOrder(outgoing.header) : outgoing.header
      run.progress.beforeRecords()
      await writer.write({ ...outgoing, header })
      // The 32 hex digits, with no newline, as Picard writes them.
      if (md5) await md5.file.write(Buffer.from(md5.hash.digest('hex')))
    },
  }
}

async function openFormat(format: OutputFormat, target: Target, run: Run): Promise<Destination> {
  const { sink, level } = target
  if (format === 'bam') return openBamOutput(target, run)
  if (format === 'cram') return (await import('./open-cram-output.js')).openCramOutput(target, run)
  if (format === 'parquet') {
    return { format: 'sam', floats: 'exact', write: (records) => writeParquet(records, sink, run) }
  }
  const form = { format: 'sam', floats: 'short' } as const
  const encoding = { ...form, isBgzf: format === 'sam.gz', level }
  return { ...form, write: (records) => writeRecords(records, encoding, sink, run) }
}

/** As samtools sort does, this drops the grouping (GO) and sub-sorting (SS) fields of @HD. */
function withCoordinateOrder(header: Header): Header {
  const [old = '@HD\tVN:1.6'] = header.linesOf('@HD')
  const fields = old.split('\t').filter((field) => !/^(GO|SS):/.test(field))
  const place = fields.findIndex((field) => field.startsWith('SO:'))
  fields[place < 0 ? fields.length : place] = 'SO:coordinate'
  const lines = new TextList([fields.join('\t')])
  for (const line of header.lines) if (!/^@HD(\t|$)/.test(line)) lines.push(line)
  return new Header(lines)
}
