import { readRecords } from '../engine/input/read.js'
import { source } from '../engine/run/stage.js'
import { defineStage } from './table/definition.js'
import { FILE_OPTIONS, INPUT_OPTION } from './table/shared-options.js'

/** Makes batches of the input's records, each checked. Holds a few batches. */
export const samParse = defineStage({
  name: 'sam-parse',
  summary: 'Turn SAM, BAM or CRAM into NDJSON.',
  example: `sam-parse in.bam | jq -c 'select(.mapq == 0)'`,
  options: { ...INPUT_OPTION, ...FILE_OPTIONS },
  takes: [],
  makes: 'alignment',
  uses: ['memory', 'tmpDir', 'quiet'],
  build: ({ input, reference }, run) => source(() => readRecords(input, reference, run)),
})
