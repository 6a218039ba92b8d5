import { FastReader } from '../../formats/ndjson/fast-reader.js'
import { TagRemover } from '../../formats/ndjson/tag-remover.js'
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { isFollower } from '../../model/alignment.js'
import type { Score } from '../../model/lines.js'
import type { Budget } from '../../spill/budget.js'
import type { Row } from '../../spill/row.js'
import { Sorter } from '../../spill/sorter.js'
import { Spool } from '../../spill/spool.js'
import { COMPRESSED_LINES } from '../../spill/storage.js'
import type { Message, Start } from '../run/message.js'
import type { Entry, Verdict, VerdictSettings, VerdictStore } from '../run/verdicts.js'
import { holdLine, type Tag, writeHeldLine } from './line-awaiting-verdict.js'
import { TemplateText } from './template-text.js'

/** The fields of a verdict's row. */
const enum At {
  SetSize = 0,
  SetId = 8, // -1 for none
  Molecule = 16,
  Strand = 24,
  IsDuplicate = 28,
  IsOptical = 32,
  Winner = 36,
}

/** Spools template lines, and writes each one's verdict into it on the way out. */
export class VerdictLines implements VerdictStore {
  readonly needsNames = true
  duplicateRecords = 0
  private count = 0
  private readonly fastReader: FastReader
  /** Given if we write tags, to remove those of an earlier run. */
  private readonly oldTags: TagRemover | undefined
  /** Under the index of the first record, or for a template in no set, -1 less that. */
  private readonly lines: Spool
  /** By handle, which is the place in the spool. */
  private readonly verdicts: Sorter

  constructor(
    start: Start,
    private readonly settings: VerdictSettings,
    budget: Budget,
  ) {
    const names = settings.tagDuplicates ? ['DT', 'DS', 'DI'] : []
    if (settings.tagMolecules) names.push('MI')
    this.fastReader = new FastReader(start)
    this.oldTags = names.length > 0 ? new TagRemover(names, this.fastReader) : undefined
    this.lines = new Spool(budget.share(1 / 4), COMPRESSED_LINES)
    this.verdicts = new Sorter(budget.share(3 / 4))
  }

  enter(template: WireTemplate, score: Score | null): number {
    const index = template.alignments[0]?.index ?? 0
    const untagged = this.oldTags?.removeFrom(template) ?? template
    holdLine(this.lines, score === null ? -1 - index : index, untagged, score)
    return this.count++
  }

  record(member: Entry, verdict: Verdict): void {
    const winner = verdict.isDuplicate ? verdict.winnerName : ''
    this.verdicts
      .add(member.handle, 0, At.Winner + winner.length)
      .setDouble(At.SetSize, verdict.setSize)
      .setDouble(At.SetId, verdict.setId ?? -1)
      .setDouble(At.Molecule, verdict.molecule)
      .setInt(At.Strand, verdict.strand?.charCodeAt(0) ?? 0)
      .setInt(At.IsDuplicate, Number(verdict.isDuplicate))
      .setInt(At.IsOptical, Number(verdict.isOptical))
      .setText(At.Winner, winner)
  }

  *close(): Generator<Message> {
    const text = new ChunkWriter()
    const verdicts = this.verdicts.read()
    let hasVerdict = verdicts.next()
    for (let lines = this.lines.read(), handle = 0; lines.next(); handle++) {
      if (hasVerdict && verdicts.major === handle) {
        this.writeJudged(text, lines, verdicts)
        hasVerdict = verdicts.next()
      } else this.writeAlone(text, lines)
      if (text.isFull) yield new TemplateText(text.take(), this.fastReader)
    }
    if (text.length > 0) yield new TemplateText(text.take(), this.fastReader)
    this.lines.close()
    this.verdicts.close()
  }

  private writeAlone(text: ChunkWriter, line: Row): void {
    const isInSet = line.major >= 0
    const index = isInSet ? line.major : -1 - line.major
    writeHeldLine(
      text,
      line,
      false,
      this.settings.tagMolecules ? () => [['MI', `${index}`]] : undefined,
    )
    text.appendText(
      isInSet ? ',"duplicate":false,"setSize":1}\n' : ',"duplicate":false,"setSize":0}\n',
    )
  }

  private writeJudged(text: ChunkWriter, line: Row, verdict: Row): void {
    const isDuplicate = verdict.int(At.IsDuplicate) === 1
    if (isDuplicate) this.duplicateRecords += line.minor
    if (isDuplicate && !this.settings.mark) return
    writeHeldLine(text, line, isDuplicate, this.oldTags && ((flag) => this.tagsOf(verdict, flag)))
    text
      .appendText(`,"duplicate":${isDuplicate},"setSize":`)
      .appendNumber(verdict.double(At.SetSize))
    if (isDuplicate) text.appendText(',"duplicateOf":').appendText(verdict.text(At.Winner))
    text.appendText('}\n')
  }

  private tagsOf(verdict: Row, flag: number): Tag[] {
    const { tagDuplicates, tagMolecules } = this.settings
    const tags: Tag[] = []
    if (tagDuplicates && verdict.int(At.IsDuplicate)) {
      tags.push(['DT', verdict.int(At.IsOptical) ? 'SQ' : 'LB'])
    }
    if (tagDuplicates && verdict.double(At.SetId) >= 0 && !isFollower(flag)) {
      tags.push(['DS', verdict.double(At.SetSize)], ['DI', verdict.double(At.SetId)])
    }
    if (tagMolecules) {
      const strand = verdict.int(At.Strand)
      const suffix = strand ? `/${String.fromCharCode(strand)}` : ''
      tags.push(['MI', `${verdict.double(At.Molecule)}${suffix}`])
    }
    return tags
  }
}
