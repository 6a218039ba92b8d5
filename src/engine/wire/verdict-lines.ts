import { FastReader } from '../../formats/ndjson/fast-reader.js'
import { editFlags, plainTemplate } from '../../formats/ndjson/plain.js'
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { asBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { isFollower } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import type { AlignmentLine, Score, TemplateLine } from '../../model/lines.js'
import type { Budget } from '../../spill/budget.js'
import type { Row } from '../../spill/row.js'
import { Sorter } from '../../spill/sorter.js'
import { Spool } from '../../spill/spool.js'
import type { Message, Start } from '../run/message.js'
import {
  type Entry,
  type Verdict,
  type VerdictSettings,
  type VerdictStore,
} from '../run/verdicts.js'
import { TemplateText } from './template-text.js'

const DUPLICATE_TAGS = ['DT', 'DS', 'DI']

/** The fields of a verdict's row. */
const enum At {
  SetSize = 0,
  Ds = 8,
  Di = 16,
  IsDuplicate = 24,
  IsOptical = 28,
  Molecule = 32,
  Strand = 40,
  Winner = 44,
}

/** Spools template lines, and writes each one's verdict into it on the way out. */
export class VerdictLines implements VerdictStore {
  readonly needsNames = true
  duplicateRecords = 0
  private count = 0
  private readonly staleTags: string[]
  private readonly line = new ChunkWriter()
  /** Keyed by the size of its set unless a verdict says more, and its number of records. */
  private readonly lines: Spool
  /** By handle, which is the place in the spool. */
  private readonly verdicts: Sorter

  constructor(
    private readonly start: Start,
    private readonly settings: VerdictSettings,
    budget: Budget,
  ) {
    this.staleTags = [
      ...(settings.tagDuplicates ? DUPLICATE_TAGS : []),
      ...(settings.tagMolecules ? ['MI'] : []),
    ]
    this.lines = new Spool(budget.share(1 / 4))
    this.verdicts = new Sorter(budget.share(3 / 4))
  }

  enter(template: WireTemplate, score: Score | null): number {
    const { alignments } = template
    template.writeLine(this.line, score)
    let line = this.line.reuse()
    if (this.staleTags.length > 0 || alignments.some(({ flag }) => flag & Flag.Duplicate)) {
      line = this.withoutMarks(asBuffer(line).toString('latin1'), alignments.length)
    }
    this.lines.add(score === null ? 0 : 1, alignments.length, line.length).setBytes(line)
    return this.count++
  }

  record(member: Entry, verdict: Verdict): void {
    const winner = verdict.isDuplicate ? verdict.winnerName : ''
    this.verdicts
      .add(member.handle, 0, At.Winner + winner.length)
      .setDouble(At.SetSize, verdict.setSize)
      .setDouble(At.Ds, verdict.setId === undefined ? 0 : verdict.setSize)
      .setDouble(At.Di, verdict.setId ?? 0)
      .setInt(At.IsDuplicate, Number(verdict.isDuplicate))
      .setInt(At.IsOptical, Number(verdict.isOptical))
      .setDouble(At.Molecule, verdict.molecule)
      .setInt(At.Strand, verdict.strand?.charCodeAt(0) ?? 0)
      .setText(At.Winner, winner)
  }

  *close(): Generator<Message> {
    const fastReader = new FastReader(this.start)
    const text = new ChunkWriter()
    const verdicts = this.verdicts.read()
    let hasVerdict = verdicts.next()
    for (let lines = this.lines.read(), handle = 0; lines.next(); handle++) {
      if (hasVerdict && verdicts.major === handle) {
        this.writeJudged(text, lines, verdicts)
        hasVerdict = verdicts.next()
      } else if (this.settings.tagMolecules) writeOwnMolecule(text, lines)
      else writeKept(text, lines, lines.major)
      if (text.isFull) yield new TemplateText(text.take(), fastReader)
    }
    if (text.length > 0) yield new TemplateText(text.take(), fastReader)
    this.lines.close()
    this.verdicts.close()
  }

  /** Removes from a line's records what an earlier run decided. */
  private withoutMarks(text: string, records: number): Buffer {
    const unflagged = editFlags(text, records, (flag) => flag & ~Flag.Duplicate)
    const mayHaveTags = this.staleTags.some((name) => text.includes(`"${name}`))
    return Buffer.from(
      mayHaveTags
        ? editRecords(unflagged, (record) => removeTags(record, this.staleTags))
        : unflagged,
    )
  }

  private writeJudged(text: ChunkWriter, row: Row, verdict: Row): void {
    const { mark, tagDuplicates, tagMolecules } = this.settings
    const duplicate = verdict.int(At.IsDuplicate) === 1
    const setSize = verdict.double(At.SetSize)
    if (duplicate) this.duplicateRecords += row.minor
    if (duplicate && !mark) return
    if (!duplicate && !tagDuplicates && !tagMolecules) return writeKept(text, row, setSize)
    let line = row.text(0)
    if (duplicate) line = editFlags(line, row.minor, (flag) => flag | Flag.Duplicate)
    if (tagDuplicates) line = editRecords(line, (record) => addTags(record, verdict))
    if (tagMolecules) {
      const strand = verdict.int(At.Strand)
      const id = `${verdict.double(At.Molecule)}${strand ? `/${String.fromCharCode(strand)}` : ''}`
      line = editRecords(line, (record) => addTag(record, 'MI', id))
    }
    const winner = duplicate ? `,"duplicateOf":${verdict.text(At.Winner)}` : ''
    text.appendText(
      `${line.slice(0, -1)},"duplicate":${duplicate},"setSize":${setSize}${winner}}\n`,
    )
  }
}

function editRecords(text: string, edit: (record: AlignmentLine) => void): string {
  const line = JSON.parse(text) as TemplateLine
  line.alignments.forEach(edit)
  return plainTemplate(line)
}

function writeKept(text: ChunkWriter, row: Row, setSize: number): void {
  text
    .append(row.payload(1))
    .appendText(',"duplicate":false,"setSize":')
    .appendNumber(setSize)
    .appendText('}\n')
}

function writeOwnMolecule(text: ChunkWriter, row: Row): void {
  let id: string | undefined
  const line = editRecords(row.text(0), (record) =>
    addTag(record, 'MI', (id ??= `${record.index}`)),
  )
  text.appendText(`${line.slice(0, -1)},"duplicate":false,"setSize":${row.major}}\n`)
}

function addTag(record: AlignmentLine, name: string, value: string | number): void {
  record.tags[name] = value
  const entry = `${name}:${typeof value === 'string' ? 'Z' : 'i'}`
  if (record.tagTypes !== undefined) record.tagTypes = `${record.tagTypes} ${entry}`.trim()
}

function addTags(record: AlignmentLine, verdict: Row): void {
  const add = (name: string, value: string | number): void => addTag(record, name, value)
  if (verdict.int(At.IsDuplicate)) add('DT', verdict.int(At.IsOptical) ? 'SQ' : 'LB')
  if (verdict.double(At.Ds) === 0 || isFollower(record.flag)) return
  add('DS', verdict.double(At.Ds))
  add('DI', verdict.double(At.Di))
}

function removeTags(record: AlignmentLine, names: readonly string[]): void {
  const isStale = (name: string): boolean => names.includes(name.slice(0, 2))
  const stale = Object.keys(record.tags).filter(isStale)
  if (stale.length === 0) return
  record.tagTypes &&= record.tagTypes
    .split(' ')
    .filter((entry) => !isStale(entry))
    .join(' ')
  remove(record.verbatim ?? {}, stale)
  remove(record.tags, stale)
}

function remove(object: object, keys: readonly string[]): void {
  for (const key of keys) Reflect.deleteProperty(object, key)
}
