// sam-write for records that arrive as NDJSON lines. A replay uses only `outputHeaderOf`.
import { collectRecords } from '../phases/write/collect-records.js'
import type { Destination } from '../phases/write/destination.js'
import type { Start } from '../run/message.js'
import { withProgress } from '../run/progress.js'
import type { Run } from '../run/run.js'
import { type Handlers, isCutShort } from '../run/stage.js'
import type { WireTemplate } from '../formats/ndjson/wire-template.js'
import type { Header } from '../model/header.js'
import type { EndLine } from '../model/lines.js'
import { EditedVerdicts } from '../report/edited-verdicts.js'
import type { Budget } from '../spill/budget.js'
import type { Invocation } from '../stages/table/define-stage.js'
import { version } from '../util/assets.js'
import { DedupError } from '../util/errors.js'

const KEEP_HEADER_AND_END = `jq -c 'select(.type == "header" or .type == "end" or (YOUR TEST))'`

export interface WriterSettings extends Invocation {
  comment: string[]
  pgId?: string
  noPg: boolean
  allowTruncated: boolean
}

export function outputHeaderOf({ header, line }: Start, settings: WriterSettings): Header {
  const { comment, pgId, noPg } = settings
  const comments = comment.map((text) => `@CO\t${text}`)
  if (!line || noPg) return header.withLines(comments)
  const program = {
    name: 'sam-dedup',
    version: version(),
    commandLine: settings.commandLineOf(line),
  }
  return header.withLines([header.programLine(program, pgId), ...comments])
}

/** Collects the records of the lines that arrive, and writes them once the stream has ended. */
export function writeLines(
  start: Start,
  destination: Destination,
  settings: WriterSettings,
  run: Run,
  budget: Budget,
): Handlers {
  const records = collectRecords(start, destination.floats, run, budget)
  const editedVerdicts = new EditedVerdicts()
  return {
    ...records.handlers,
    templates(batch) {
      for (const template of batch.items) editedVerdicts.add(template as WireTemplate)
      return records.handlers.templates(batch)
    },
    async *finish(end) {
      checkWhole(start, end, records.count(), settings.allowTruncated)
      if (!start.line) {
        run.warn(
          `the stream has no header line, so the output has no header. To keep it, filter with\n${KEEP_HEADER_AND_END}`,
        )
      }
      if (editedVerdicts.warning) run.warn(editedVerdicts.warning)
      run.progress.beforeRecords()
      await destination.write({
        name: start.name,
        header: outputHeaderOf(start, settings),
        ...records,
        jobs: (encoding) => withProgress(records.jobs(encoding), records.count(), run.progress),
      })
      yield* []
    },
  }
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
