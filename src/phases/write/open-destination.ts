// Where the records go. `openDestination` chooses the format (output-format.ts) and opens the
// files. Its `write` takes `Outgoing` records, which are a series of jobs for the worker threads.
// It sorts them if asked (sort-by-coordinate.ts), and gives them to the format's writer:
// write-records.ts for SAM, and open-bam-output.ts, open-cram-output.ts or write-parquet.ts.
import type { Run } from '../../run/run.js'
import type { Encoding } from './render-task.js'
import type { Destination, Target } from './destination.js'
import { openBamOutput } from './open-bam-output.js'
import { formatOf, type OutputFormat, type OutputSettings } from './output-format.js'
import { sortByCoordinate } from './sort-by-coordinate.js'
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
    sink: new (await import('./md5-sink.js')).Md5Sink(output),
    file: run.openOutput(`${name}.md5`),
  }
  const sink = md5 ? md5.sink : output
  const writer = await openFormat(format, { ...settings, level, sink, name }, run)
  return {
    ...writer,
    async write(outgoing) {
      await writer.write(settings.sort ? sortByCoordinate(outgoing, run) : outgoing)
      if (md5) await md5.file.write(md5.sink.digest())
    },
  }
}

async function openFormat(format: OutputFormat, target: Target, run: Run): Promise<Destination> {
  const { sink, level } = target
  if (format === 'bam') return openBamOutput(target, run)
  if (format === 'cram') return (await import('./open-cram-output.js')).openCramOutput(target, run)
  if (format === 'parquet') {
    return { floats: 'exact', write: (outgoing) => writeParquet(outgoing, sink, run) }
  }
  const encoding: Encoding = { format: 'sam', floats: 'short', isBgzf: format === 'sam.gz', level }
  return {
    floats: 'short',
    write: (outgoing) => writeRecords(outgoing, encoding, { sink, workers: run.workers }),
  }
}
