import * as z from 'zod/mini'
import { defineStage } from './table/define-stage.js'
import { flag, listOf, text, whole } from './table/option.js'
import { FILE_OPTIONS, INPUT_OPTION } from './table/shared-options.js'

/**
 * Reads and checks the input's records. It applies no rule, so it has no steps: see phases/read.
 */
export const samParse = defineStage({
  name: 'sam-parse',
  summary: 'Turn SAM, BAM or CRAM into NDJSON.',
  example: `sam-parse in.bam | jq -c 'select(.mapq == 0)'`,
  options: {
    ...INPUT_OPTION,
    head: {
      schema: z.optional(whole(0, Number.MAX_SAFE_INTEGER)),
      value: 'N',
      decidesResult: true,
      help: 'read only the first N records',
    },
    region: {
      schema: listOf(text),
      value: 'REGION',
      isRepeatable: true,
      decidesResult: true,
      help: 'read only the records that overlap it, and their mates; needs an index',
    },
    mergeByName: {
      schema: flag,
      decidesResult: true,
      help: 'merge several inputs by read name, and not by position',
    },
    noDecodeMd: {
      schema: flag,
      decidesResult: true,
      help: 'do not rebuild the MD and NM tags that a CRAM leaves out',
    },
    ...FILE_OPTIONS,
  },
  takes: [],
  makes: 'alignment',
  uses: ['memory', 'tmpDir', 'quiet'],
  runs: [],
  steps: () => [],
})
