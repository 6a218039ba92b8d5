import * as z from 'zod/mini'
import { openDestination } from '../engine/output/destination.js'
import { collectRecords } from '../engine/output/records.js'
import type { Start } from '../engine/run/message.js'
import { isCutShort, stage } from '../engine/run/stage.js'
import { FORMATS } from '../formats/names.js'
import type { Header } from '../model/header.js'
import type { EndLine } from '../model/lines.js'
import { version } from '../util/assets.js'
import { DedupError } from '../util/errors.js'
import { defineStage, type Invocation } from './table/definition.js'
import { flag, oneOf, whole } from './table/option.js'
import { FILE_OPTIONS, OUTPUT_OPTION } from './table/shared-options.js'

const KEEP_HEADER_AND_END = `jq -c 'select(.type == "header" or .type == "end" or (YOUR TEST))'`

/** Writes records in the input's order (rule 11), once the stream has ended. */
export const samWrite = defineStage({
  name: 'sam-write',
  summary: 'Turn NDJSON into SAM, BAM, CRAM or Parquet.',
  example: 'sam-parse in.sam | sam-write -o out.bam --write-index',
  options: {
    ...OUTPUT_OPTION,
    outputFormat: {
      schema: z.optional(oneOf(...FORMATS)),
      letter: 'O',
      value: 'FORMAT',
      offers: FORMATS,
      help: FORMATS.join(', '),
      default: 'by the extension of -o, else sam',
    },
    level: {
      schema: z.optional(whole(0, 9)),
      letter: 'l',
      value: 'N',
      help: 'compression level, 0 to 9',
    },
    uncompressed: { schema: flag, letter: 'u', help: 'write uncompressed BAM' },
    writeIndex: { schema: flag, help: 'write a BAI or CSI index beside the output' },
    noPg: { schema: flag, help: 'add no @PG line' },
    allowTruncated: { schema: flag, help: 'accept NDJSON that lacks its end line' },
    ...FILE_OPTIONS,
  },
  takes: ['alignment', 'annotated', 'template', 'keyed'],
  memory: { replay: 0, lines: 1 / 3 },
  uses: ['memory', 'tmpDir'],

  async build(settings, run, budget) {
    run.checkTempFolder()
    const destination = await openDestination(settings, run)
    return stage(async (start) => {
      await destination.checkHeader?.(start.header)
      const records = collectRecords(start, destination.floats, run, budget)
      return {
        ...records.handlers,
        async *finish(end) {
          checkWhole(start, end, records.count(), settings.allowTruncated)
          if (!start.line) {
            run.warn(
              `the stream has no header line, so the output has no header. To keep it, filter with\n${KEEP_HEADER_AND_END}`,
            )
          }
          const header = settings.noPg ? start.header : withOurProgram(start, settings)
          await destination.write({ name: start.name, header, ...records })
          yield* []
        },
      }
    })
  },
})

function withOurProgram({ header, line }: Start, { commandLineOf }: Invocation): Header {
  if (!line) return header
  const commandLine = commandLineOf(line)
  return header.withProgram({ name: 'sam-dedup', version: version(), commandLine })
}

function checkWhole(
  start: Start,
  end: EndLine | undefined,
  records: number,
  allowTruncated: boolean,
): void {
  if (!start.line && !end && records === 0) {
    throw new DedupError(start.name, {
      cause: 'the stream is empty',
      remedy:
        'A stage before sam-write failed, or a filter dropped every line. Look for its message.',
    })
  }
  if (isCutShort(start, end, records) && !allowTruncated) {
    throw new DedupError(start.name, {
      cause: 'the stream lacks its end line, so it was probably cut short',
      remedy:
        'Look for a stage before sam-write that died. If you cut it on purpose, pass --allow-truncated.',
    })
  }
}
