import { version } from '../assets.js'
import { DedupError } from '../errors.js'
import { type Destination, openDestination, type OutputFormat } from '../formats/destination.js'
import type { Start } from '../formats/message.js'
import type { WireAlignment } from '../formats/ndjson/wire-alignment.js'
import type { Encoding, RenderJob } from '../formats/records/render.js'
import type { Editor, Replay } from '../formats/records/replay.js'
import { replayJobs } from '../formats/records/replay-jobs.js'
import { SortedText } from '../formats/records/sorted-text.js'
import type { RecordFormat } from '../formats/records/source.js'
import type { Outgoing } from '../formats/records/write.js'
import { References, type ReferenceTable } from '../formats/references.js'
import type { Alignment } from '../model/alignment.js'
import type { EndLine } from '../model/lines.js'
import type { Budget } from '../spill/budget.js'
import type { Run } from './plumbing/run.js'
import { type Handlers, isCutShort, type Stage, stage } from './plumbing/stage.js'

const KEEP_HEADER_AND_END = `jq -c 'select(.type == "header" or .type == "end" or (YOUR TEST))'`

export interface SamWriteSettings {
  output?: string
  format: OutputFormat
  level?: number
  reference?: string
  writeIndex: boolean
  noPg: boolean
  allowTruncated: boolean
  /** For the @PG line. */
  commandLine: string
}

/** Writes records in the input's order (rule 11), once the stream has ended. */
export async function samWrite(
  settings: SamWriteSettings,
  run: Run,
  budget: Budget,
): Promise<Stage> {
  const { output, format, level, reference } = settings
  run.checkTempFolder()
  const index = {
    open: (kind: string) => run.openOutput(`${output}.${kind}`),
    budget: run.budget.share(1 / 64),
  }
  const destination = await openDestination({
    format,
    level,
    output: run.openOutput(output),
    workers: run.workers,
    memory: run.budget.bytes,
    cram: run.cramOptions(output ?? 'stdout', reference),
    index: settings.writeIndex ? index : undefined,
  })
  return stage((start) => {
    const writing = { start, settings, destination, run }
    return start.replay
      ? fromReplay(start.replay, writing)
      : fromLines(budget.share(format === 'parquet' ? 1 / 2 : 1), writing)
  })
}

interface Writing {
  start: Start
  settings: SamWriteSettings
  destination: Destination
  run: Run
}

function fromReplay(replay: Replay, writing: Writing): Handlers {
  const { start, run } = writing
  let editor: Editor

  function* jobs(encoding: Encoding): Generator<RenderJob> {
    run.progress.begin('pass 2 of 2, writing', replay.recordCount)
    for (const job of replayJobs(
      replay,
      editor,
      encoding,
      referencesFor(start, replay.format, encoding),
    )) {
      run.progress.update(job.firstIndex, job.firstIndex)
      yield job
    }
  }

  return {
    verdicts(verdicts) {
      editor = verdicts.editor
      return []
    },
    finish() {
      replay.checkUnchanged()
      return write(writing, { jobs, verify: () => replay.checkUnchanged() })
    },
  }
}

function fromLines(budget: Budget, writing: Writing): Handlers {
  const { start, destination } = writing
  const text = new SortedText(start.name, destination.floats, budget)
  const add = (records: readonly Alignment[]): void => {
    for (const record of records) text.add(record as WireAlignment)
  }
  return {
    alignments({ items, release }) {
      add(items)
      release?.()
      return []
    },
    templates({ items, release }) {
      for (const { alignments } of items) add(alignments)
      release?.()
      return []
    },
    finish(end) {
      checkStream(writing, end, text.count)
      const jobs: Outgoing['jobs'] = (encoding) =>
        text.jobs(encoding, referencesFor(start, 'sam', encoding))
      return write(writing, { jobs, verify: () => undefined })
    },
  }
}

function checkStream(
  { start, settings, run }: Writing,
  end: EndLine | undefined,
  records: number,
): void {
  const isEmpty = !start.line && !end && records === 0
  if (isEmpty || (isCutShort(start, end, records) && !settings.allowTruncated)) {
    throw new DedupError(start.name, {
      cause: isEmpty
        ? 'the stream is empty'
        : 'the stream lacks its end line, so it was probably cut short',
      remedy: isEmpty
        ? 'A stage before sam-write failed, or a filter dropped every line. Look for its message.'
        : 'Look for a stage before sam-write that died. If you cut it on purpose, pass --allow-truncated.',
    })
  }
  if (!start.line) {
    run.warn(
      `the stream has no header line, so the output has no header. To keep it, filter with\n${KEEP_HEADER_AND_END}`,
    )
  }
}

async function* write(
  { start, settings, destination }: Writing,
  records: Pick<Outgoing, 'jobs' | 'verify'>,
): AsyncGenerator<never> {
  const program = { name: 'sam-dedup', version: version(), commandLine: settings.commandLine }
  const header = settings.noPg || !start.line ? start.header : start.header.withProgram(program)
  await destination.write({ name: start.name, header, ...records })
  yield* []
}

function referencesFor(
  { header }: Start,
  from: RecordFormat,
  to: Encoding,
): ReferenceTable | undefined {
  return from === to.format ? undefined : new References(header).table
}
