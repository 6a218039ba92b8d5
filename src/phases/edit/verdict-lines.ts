import { FastReader } from '../../formats/ndjson/fast-reader.js'
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { asBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Alignment } from '../../model/alignment.js'
import type { Candidate } from '../../model/candidate.js'
import type { Score } from '../../model/lines.js'
import type { Template } from '../../model/template.js'
import { verdictWithoutRival, type Verdict } from '../../model/verdict.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { Spool } from '../../spill/spool.js'
import { COMPRESSED_LINES } from '../../spill/storage.js'
import type { Start } from '../../run/message.js'
import type { Progress } from '../../run/progress.js'
import type { TemplateSource } from '../group/template-source.js'
import { readVerdict, writeVerdict } from '../group/verdict-row.js'
import { countExempt, heldText, holdLine, writeHeldLine } from './held-line.js'
import { TemplateText } from '../../run/template-text.js'

/** Holds template lines until all verdicts are in, and writes each verdict into its line. */
export class VerdictLines implements TemplateSource {
  /** Final once `batches` has run to its end. */
  duplicateRecords = 0
  private count = 0
  private readonly fastReader: FastReader
  /** The major key is the template's index, or `-1 - index` for a template without a key. */
  private readonly lines: Spool
  /** Keyed by handle, which is the line's 0-based position in `lines`. */
  private readonly verdicts: Sorter
  /** The templates requested by `want`, keyed by handle and slot. */
  private readonly wanted: Sorter

  constructor(
    start: Start,
    budgets: { verdicts: Budget; wantedTemplates: Budget },
    private readonly exempts: (record: Alignment) => boolean,
  ) {
    this.fastReader = new FastReader(start)
    this.lines = new Spool(budgets.verdicts.share(1 / 4), COMPRESSED_LINES)
    this.verdicts = new Sorter(budgets.verdicts.share(3 / 4))
    this.wanted = new Sorter(budgets.wantedTemplates)
  }

  /**
   * Stores the template's line, and returns its handle, which is its position among the held lines.
   * The score is `null` for a template without a key.
   */
  hold(template: WireTemplate, score: Score | null): number {
    const major = score === null ? -1 - template.index : template.index
    holdLine(this.lines, major, template, score, this.exempts)
    return this.count++
  }

  want({ handle }: Candidate, slot: number): void {
    this.wanted.add(handle, slot, 0)
  }

  load(budget: Budget): Promise<(members: readonly Candidate[]) => Template[]> {
    const loaded = new Sorter(budget, COMPRESSED_LINES)
    const line = this.lines.read()
    for (let wanted = this.wanted.read(), handle = -1; wanted.next();) {
      for (; handle < wanted.major; handle++) line.next()
      const text = heldText(line)
      loaded.add(wanted.minor, 0, text.length).setBytes(text)
    }
    this.wanted.close()
    const [rows, text] = [loaded.read(), new ChunkWriter()]
    return Promise.resolve(({ length }) => {
      for (let i = 0; i < length && rows.next(); i++) text.append(rows.payload()).appendText('\n')
      return this.fastReader.read(asBuffer(text.reuse())).templates
    })
  }

  record({ handle }: Pick<Candidate, 'handle'>, verdict: Verdict): void {
    writeVerdict(this.verdicts, handle, 0, verdict)
  }

  /**
   * Yields the lines that are kept, in order, with their verdicts. Call it after the last verdict.
   */
  *batches(mark: boolean, progress: Progress): Generator<[TemplateText, Verdict[]]> {
    progress.begin('writing templates', this.count)
    const text = new ChunkWriter()
    let written: Verdict[] = []
    const verdicts = this.verdicts.read()
    let hasVerdict = verdicts.next()
    for (let line = this.lines.read(), handle = 0; line.next(); handle++) {
      progress.tick(handle)
      let verdict = verdictWithoutRival(
        line.major < 0 ? -1 - line.major : line.major,
        line.major >= 0,
      )
      if (hasVerdict && verdicts.major === handle) {
        verdict = readVerdict(verdicts)
        hasVerdict = verdicts.next()
      }
      const { isDuplicate, setSize, duplicateOf } = verdict
      const exempt = isDuplicate ? countExempt(line) : 0
      if (isDuplicate) this.duplicateRecords += line.minor - exempt
      if (isDuplicate && !mark && exempt === 0) continue
      writeHeldLine(text, line, isDuplicate, mark)
      text.appendText(isDuplicate ? ',"duplicate":true' : ',"duplicate":false')
      text.appendText(',"setSize":').appendNumber(setSize)
      if (isDuplicate) text.appendText(',"duplicateOf":').appendText(duplicateOf)
      text.appendText('}\n')
      written.push(verdict)
      if (!text.isFull) continue
      yield [new TemplateText(text.take(), this.fastReader), written]
      written = []
    }
    if (text.length > 0) yield [new TemplateText(text.take(), this.fastReader), written]
    this.lines.close()
    this.verdicts.close()
  }
}
