// sam-write, for records that arrive as lines.
import { returnBuffer } from '../../io/buffer-pool.js'
import type { Header } from '../../model/header.js'
import { isCutShort, type LineBatch, type LineStream } from '../../run/line-stream.js'
import type { Run } from '../../run/run.js'
import type { Budget } from '../../spill/budget.js'
import { DedupError } from '../../util/errors.js'
import { CollectedRecords } from './collected-records.js'
import type { Destination } from './destination.js'
import { EditedVerdicts } from './edited-verdicts.js'

const KEEP_HEADER_AND_END = `jq -c 'select(.type == "header" or .type == "end" or (YOUR TEST))'`

/** Collects the records, and writes them under `header` once the stream has ended. */
export async function writeLines(
  input: LineStream<LineBatch>,
  destination: Destination,
  {
    header,
    allowTruncated,
    budget,
    run,
  }: { header: Header; allowTruncated: boolean; budget: Budget; run: Run },
): Promise<void> {
  await destination.checkHeader?.(input.header)
  const records = new CollectedRecords(input, destination, budget, run)
  const editedVerdicts = new EditedVerdicts()
  for await (const { alignments, templates, text } of input.batches) {
    for (const alignment of alignments.splice(0)) records.add(alignment)
    for (const template of templates.splice(0)) {
      editedVerdicts.add(template)
      for (const alignment of template.alignments) records.add(alignment)
    }
    returnBuffer(text)
  }
  checkWhole(input, records.count, allowTruncated)
  if (!input.line) {
    run.warn(
      `the stream has no header line, so the output has no header. To keep it, filter with\n${KEEP_HEADER_AND_END}`,
    )
  }
  if (editedVerdicts.warning) run.warn(editedVerdicts.warning)
  await destination.write({ name: input.name, header, batches: records.batches() })
}

function checkWhole(input: LineStream<unknown>, records: number, allowTruncated: boolean): void {
  if (!input.line && !input.end() && records === 0) {
    throw new DedupError(input.name, {
      cause: 'the stream is empty',
      remedy:
        'A stage before sam-write failed, or a filter dropped every line. Look for its message.',
    })
  }
  if (isCutShort(input, input.end(), records) && !allowTruncated) {
    throw new DedupError(input.name, {
      cause: 'the stream lacks its end line, so it was probably cut short',
      remedy:
        'Look for a stage before sam-write that died. If you cut it on purpose, pass --allow-truncated.',
    })
  }
}
