import type { Message, Start } from '../../formats/message.js'
import { stringify, withFields } from '../../formats/ndjson/json.js'
import { lineOf } from '../../formats/ndjson/wire-template.js'
import { isFollower } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import type { AlignmentLine, Score, TemplateLine } from '../../model/lines.js'
import type { Template } from '../../model/template.js'
import type { Budget } from '../../spill/budget.js'
import type { Row } from '../../spill/row.js'
import { Sorter } from '../../spill/sorter.js'
import { Spool } from '../../spill/spool.js'
import { inBatches } from '../plumbing/batches.js'
import type { Candidate } from './candidate.js'
import type { Verdict } from './duplicate-set.js'
import { type Ledger, type LedgerSettings, setTagsOf } from './ledger.js'

const DUPLICATE_TAGS = ['DT', 'DS', 'DI']

/** The fields of a verdict's row. */
const enum At {
  SetSize = 0,
  Ds = 8,
  Di = 16,
  IsDuplicate = 24,
  IsOptical = 28,
  Winner = 32,
}

/** Spools template lines, and writes each one's verdict into it on the way out. */
export class LineLedger implements Ledger {
  readonly needsNames = true
  duplicateRecords = 0
  private count = 0
  /** Keyed by the size of its set unless a verdict says more, and its number of records. */
  private readonly lines: Spool
  /** By handle, which is the place in the spool. */
  private readonly verdicts: Sorter

  constructor(
    private readonly start: Start,
    private readonly settings: LedgerSettings,
    budget: Budget,
  ) {
    this.lines = new Spool(budget.share(1 / 4))
    this.verdicts = new Sorter(budget.share(3 / 4))
  }

  enter(template: Template, score: Score | null): number {
    const { value, text } = lineOf(template)
    const line = withFields(this.forgetVerdict(value) ? stringify(value) : text, { score })
    this.lines.add(score === null ? 0 : 1, value.alignments.length, line.length).setText(0, line)
    return this.count++
  }

  record(member: Candidate, verdict: Verdict): void {
    const winner = verdict.isDuplicate ? verdict.winner!.name : ''
    const [size, id] = setTagsOf(member, verdict)
    this.verdicts
      .add(member.handle, 0, At.Winner + winner.length)
      .setDouble(At.SetSize, verdict.setSize)
      .setDouble(At.Ds, size)
      .setDouble(At.Di, id)
      .setInt(At.IsDuplicate, Number(verdict.isDuplicate))
      .setInt(At.IsOptical, Number(verdict.isOptical))
      .setText(At.Winner, winner)
  }

  close(): Iterable<Message> {
    return inBatches(this.judgedLines(), this.start)
  }

  private *judgedLines(): Generator<string> {
    const verdicts = this.verdicts.read()
    let hasVerdict = verdicts.next()
    for (let lines = this.lines.read(), handle = 0; lines.next(); handle++) {
      if (!hasVerdict || verdicts.major !== handle) {
        yield withFields(lines.text(0), { duplicate: false, setSize: lines.major })
        continue
      }
      const isDuplicate = verdicts.int(At.IsDuplicate) === 1
      if (isDuplicate) this.duplicateRecords += lines.minor
      if (!isDuplicate || this.settings.mark)
        yield this.judged(lines.text(0), verdicts, isDuplicate)
      hasVerdict = verdicts.next()
    }
    this.lines.close()
    this.verdicts.clear()
  }

  private judged(text: string, verdict: Row, duplicate: boolean): string {
    const fields = { duplicate, setSize: verdict.double(At.SetSize) }
    if (!duplicate && !this.settings.tagDuplicates) return withFields(text, fields)
    const line = Object.assign(JSON.parse(text) as TemplateLine, fields)
    if (duplicate) line.duplicateOf = JSON.parse(verdict.text(At.Winner)) as string
    for (const record of line.alignments) {
      if (duplicate) record.flag |= Flag.Duplicate
      if (this.settings.tagDuplicates) addTags(record, verdict)
    }
    return stringify(line)
  }

  /** Removes what an earlier run decided. Returns whether there was any. */
  private forgetVerdict(line: TemplateLine): boolean {
    let hadAny = remove(line, ['score', 'duplicate', 'setSize', 'duplicateOf'])
    for (const record of line.alignments) {
      hadAny ||= (record.flag & Flag.Duplicate) !== 0
      record.flag &= ~Flag.Duplicate
      if (this.settings.tagDuplicates && removeTags(record)) hadAny = true
    }
    return hadAny
  }
}

function addTags(record: AlignmentLine, verdict: Row): void {
  const add = (name: string, value: string | number): void => {
    record.tags[name] = value
    const entry = `${name}:${typeof value === 'string' ? 'Z' : 'i'}`
    if (record.tagTypes !== undefined) record.tagTypes = `${record.tagTypes} ${entry}`.trim()
  }
  if (verdict.int(At.IsDuplicate)) add('DT', verdict.int(At.IsOptical) ? 'SQ' : 'LB')
  if (verdict.double(At.Ds) === 0 || isFollower(record.flag)) return
  add('DS', verdict.double(At.Ds))
  add('DI', verdict.double(At.Di))
}

function removeTags(record: AlignmentLine): boolean {
  const isStale = (name: string): boolean => DUPLICATE_TAGS.includes(name.slice(0, 2))
  const stale = Object.keys(record.tags).filter(isStale)
  if (stale.length === 0) return false
  record.tagTypes &&= record.tagTypes
    .split(' ')
    .filter((entry) => !isStale(entry))
    .join(' ')
  remove(record.verbatim ?? {}, stale)
  return remove(record.tags, stale)
}

function remove(object: object, keys: readonly string[]): boolean {
  return keys.filter((key) => key in object && Reflect.deleteProperty(object, key)).length > 0
}
