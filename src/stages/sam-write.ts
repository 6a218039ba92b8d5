import * as z from 'zod/mini'
import { FORMATS } from '../formats/formats.js'
import { defineStage } from './table/define-stage.js'
import { flag, listOf, oneOf, path, whole } from './table/option.js'
import { FILE_OPTIONS, OUTPUT_OPTION } from './table/shared-options.js'

const ONE_LINE = 'one line of text'
const PRINTABLE = 'printable ASCII'

/**
 * Writes the records (rule 11). It applies no rule, so it has no steps: see phases/write.
 */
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
    sort: { schema: flag, help: 'sort the records by coordinate, as samtools sort does' },
    writeIndex: { schema: flag, help: 'write an index beside the BAM or CRAM output' },
    indexFile: {
      schema: z.optional(path),
      value: 'FILE',
      file: 'written',
      help: 'write the index under this name',
    },
    writeMd5: { schema: flag, help: "write the output's MD5 checksum beside it, as FILE.md5" },
    comment: {
      schema: listOf(z.string(ONE_LINE).check(z.regex(/^[^\r\n\0]*$/, ONE_LINE))),
      value: 'TEXT',
      isRepeatable: true,
      help: 'add a @CO line to the header',
    },
    pgId: {
      schema: z.optional(z.string(PRINTABLE).check(z.regex(/^[ -~]+$/, PRINTABLE))),
      value: 'ID',
      help: 'the ID of the new @PG line',
      default: 'sam-dedup',
    },
    noPg: { schema: flag, help: 'add no @PG line' },
    allowTruncated: { schema: flag, help: 'accept NDJSON that lacks its end line' },
    ...FILE_OPTIONS,
  },
  takes: ['alignment', 'annotated', 'template', 'keyed'],
  uses: ['memory', 'tmpDir'],
  runs: [],
  steps: () => [],
})
