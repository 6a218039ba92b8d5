// Writes a stream of lines as NDJSON: the output of a stage that runs alone, or a tap.
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { FORMATS } from '../../formats/formats.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { OutputLocation } from '../../io/output.js'
import type { EndLine } from '../../model/lines.js'
import type { LineStream, Start } from '../../run/line-stream.js'
import type { Run } from '../../run/run.js'
import { UsageError } from '../../util/errors.js'
import { closeWith, omit, stringify } from '../../util/json.js'

/**
 * Opens an output, and returns a function that copies a stream to it. Each batch is written before
 * it is handed on, so the tap of a failed run has all that the next stage saw.
 */
export function openNdjson(
  location: OutputLocation,
  run: Run,
  options: { isTap: boolean },
): (stream: LineStream<Buffer>) => Promise<LineStream<Buffer>> {
  const name = typeof location === 'string' ? location : ''
  refuseAlignmentName(name)
  const output = run.openOutput(location, options)
  // Each batch is a gzip member of its own, so the file of a failed run unpacks too.
  const write = async (text: Buffer): Promise<void> =>
    output.write(isGzipName(name) ? await promisify(gzip)(text, { level: 1 }) : text)

  return async (stream) => {
    async function* batches(): AsyncGenerator<Buffer> {
      for await (const text of stream.batches) {
        if (!options.isTap) run.progress.beforeRecords()
        await write(text)
        yield text
      }
      if (!options.isTap) run.progress.beforeRecords()
      await write(endText(stream.end()))
    }
    run.progress.clear()
    const header = headerText(stream)
    await write(header)
    returnBuffer(header)
    return { ...stream, batches: batches() }
  }
}

export function isGzipName(name: string): boolean {
  return /\.gz$/i.test(name)
}

/** The header's lines are appended one by one, since all of them may be too long for one string. */
export function headerText({ header, line }: Start): Buffer {
  const out = new ChunkWriter()
  if (!line) return out.take()
  out.appendText(`{"type":"header","format":${line.format},"lines":[`)
  for (let i = 0; i < header.lines.length; i++) {
    out.appendText(i > 0 ? ',' : '').appendText(stringify(header.lines.at(i)))
  }
  return out.appendText(`]${closeWith(omit(line, ['type', 'format', 'lines']) ?? {})}\n`).take()
}

export function endText(line: EndLine | undefined): Buffer {
  return new ChunkWriter().appendText(line ? `${stringify(line)}\n` : '').take()
}

function refuseAlignmentName(name: string): void {
  const format = new RegExp(`\\.(${FORMATS.join('|')})(\\.b?gz)?$`, 'i')
    .exec(name)?.[1]
    .toLowerCase()
  if (!format) return
  throw new UsageError(
    `${name} is named as a ${format} file, but would hold NDJSON`,
    `End the name with .ndjson or .ndjson.gz. To make ${format} of the lines, pipe them to sam-write.`,
  )
}
