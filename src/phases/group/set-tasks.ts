// Takes sets through the steps that split them and choose their survivors, on any thread.
import { startTask } from '../../kernels/binding/wasm.js'
import type { Candidate, RankedSet, SetHandler } from '../../model/candidate.js'
import type { SetTools, StepOf } from '../../model/step.js'
import type { Job } from '../../run/queue.js'
import type { ThreadSteps } from '../../run/workers.js'
import { Arena } from '../../spill/arena.js'
import { Budget } from '../../spill/budget.js'
import { RowLists } from '../../spill/row-lists.js'
import { SORT_BYTES_PER_ROW, SortedArenaReader } from '../../spill/sorted-arena-reader.js'
import { ListReader, type RowReader } from '../../spill/spill-row.js'
import { addEditRow, Holds } from '../edit/record-rows.js'
import { writeVerdict } from '../edit/verdict-row.js'
import { addLoneReadThatLost, addVerdictOfPair } from './lone-reads-that-lost.js'
import { readSets } from './sets.js'
import { SpillingMembers } from './spilling-members.js'
import { addWaitingSet, readWholeSets } from './whole-sets.js'

/** The lists that share the budget for one set: two for molecules, two for optical clusters, and one for the survivor. */
const MEMBER_LISTS = 5
const VERDICTS_PER_FLUSH = 4096

/** A job is small enough to fit in memory whole. */
const NO_LIMIT = new Budget(Infinity, undefined as never)

const LISTS = ['verdicts', 'lost', 'edits', 'waiting', 'requests'] as const

type Lists = Record<(typeof LISTS)[number], Uint8Array>

interface SetOptions extends Pick<SetTools, 'hasUmis' | 'umiTableBytes'> {
  hasNames: boolean
  keepsVerdicts: boolean
}

export interface SetJob extends Job {
  options: SetOptions
}

export interface SetResult extends Job {
  lists: Lists
}

const lists = new RowLists(LISTS)
const unsorted = new Arena(Infinity, SORT_BYTES_PER_ROW)

export const setTask = {
  name: 'sets',
  run({ bytes, options }: SetJob, thread: ThreadSteps): SetResult {
    const decider = new SetDecider(thread, options, NO_LIMIT)
    unsorted.clear()
    unsorted.tryAppend(decider.skipsSingles ? withoutMostSingles(bytes) : bytes)
    decider.decide(new SortedArenaReader(unsorted))
    return lists.take(bytes.subarray(0, 0))
  },
}

/** The result lies in the kernels' memory. */
function withoutMostSingles(rows: Uint8Array): Uint8Array {
  const wasm = startTask()
  const [at, out] = [wasm.copyIn(rows), wasm.allocate(rows.length)]
  return wasm.page.range(out, wasm.kernels.dropUnique(at, rows.length, out))
}

export const wholeSetTask = {
  name: 'whole sets',
  run({ bytes, options }: SetJob, thread: ThreadSteps): SetResult {
    new SetDecider(thread, options, NO_LIMIT).decideWhole(new ListReader(bytes))
    return lists.take(bytes.subarray(0, 0))
  },
}

export class SetDecider {
  /** Whether a set of one may be skipped, unless a pair has an end at its key. */
  readonly skipsSingles: boolean
  private readonly wholeSetSteps: StepOf<'wholeSet'>[]
  private readonly needsEverySet: boolean
  private readonly tools: SetTools
  private major = 0
  private minor = 0
  private verdictCount = 0

  /** `onLists` takes the rows that have been made so far, where all of them might not fit in memory. */
  constructor(
    private readonly thread: ThreadSteps,
    private readonly options: SetOptions,
    budget: Budget,
    private readonly onLists?: (lists: Lists) => void,
  ) {
    this.wholeSetSteps = thread.steps.all('wholeSet')
    this.needsEverySet = thread.steps.any('needsEverySet')
    this.skipsSingles =
      !this.needsEverySet && this.wholeSetSteps.every(({ minSize }) => minSize > 1)
    this.tools = {
      ...options,
      newMembers: () => new SpillingMembers(budget.share(1 / MEMBER_LISTS)),
    }
    lists.clear()
  }

  /** The first round. A set whose whole templates a step must see is put aside for the second. */
  decide(rows: RowReader): void {
    const choice = this.openChoice((set) => {
      if (set.losesToPair || this.wholeSetSteps.length === 0) return this.record(set)
      const wanted = unionOf(this.wantedOf(set))
      if (wanted.length === 0) return this.record(set)
      addWaitingSet(lists.sinks, set, wanted, this.major, this.minor, () => this.tick())
    })
    const splits = this.thread.steps.all('split')
    const handler = splits.reduceRight((next, step) => step.open(next, this.tools), choice)
    readSets(rows, this.options.hasNames, handler, (major, minor) => this.begin(major, minor))
  }

  /** Runs the whole-set steps on a batch from `wholeSetBatches`, whose records are loaded. */
  decideWhole(rows: RowReader, moreMembers?: RowReader): void {
    let records: Uint8Array
    const choice = this.openChoice((set) => {
      this.applyWholeSetSteps(set, records)
      this.record(set)
    })
    readWholeSets(rows, moreMembers, choice, (major, minor, recordRows) => {
      records = recordRows
      this.begin(major, minor)
    })
  }

  flush(): void {
    this.onLists?.(lists.take(new Uint8Array(0)).lists)
    lists.clear()
  }

  private begin(major: number, minor: number): void {
    this.major = major
    this.minor = minor
    for (const report of this.thread.steps.reports) report.onKey?.(major, minor)
  }

  private openChoice(onSet: (set: RankedSet) => void): SetHandler {
    return this.thread.steps.all('survivor')[0].open(onSet, this.tools)
  }

  /** For each step, the members whose templates it must see. */
  private wantedOf(set: RankedSet): (readonly Candidate[])[] {
    return this.wholeSetSteps.map((step) => (set.size < step.minSize ? [] : step.wants(set)))
  }

  private applyWholeSetSteps(set: RankedSet, records: Uint8Array): void {
    const wanted = this.wantedOf(set)
    const members = unionOf(wanted)
    const templates = this.thread.unpackTemplates(members, records)
    const byId = new Map(members.map(({ id }, rank) => [id, templates[rank]]))
    const before = templates.map(({ primaries }) => primaries.map(({ edit }) => edit))
    wanted.forEach((own, i) => {
      if (own.length === 0) return
      this.wholeSetSteps[i].apply(
        set,
        own,
        own.map(({ id }) => byId.get(id)!),
      )
    })
    templates.forEach(({ primaries }, rank) => {
      const { id, mateIndex } = members[rank]
      primaries.forEach(({ edit, index }, place) => {
        if (edit === before[rank][place]) return
        addEditRow(
          lists.sinks.edits,
          mateIndex === undefined ? id : index,
          Holds.LateEdit + place,
          edit!,
        )
      })
    })
  }

  private record(set: RankedSet): void {
    const { reports } = this.thread.steps
    const { hasNames, keepsVerdicts } = this.options
    const { verdicts, lost } = lists.sinks
    if (set.size > 1 || set.losesToPair || set.isOmitted || this.needsEverySet) {
      set.forEach((member, verdict) => {
        if (hasNames && set.losesToPair) addLoneReadThatLost(lost, member, verdict, set.winner!)
        else if (keepsVerdicts || verdict.isDuplicate || verdict.isOmitted) {
          writeVerdict(verdicts, member.id, member.mateIndex ?? -1, verdict)
        }
        if (hasNames && member.kind === 'pair') addVerdictOfPair(lost, member, verdict)
        for (const report of reports) report.onVerdict?.(member, verdict)
        this.tick()
      })
    }
    for (const report of reports) report.onSet?.(set)
  }

  private tick(): void {
    if (this.onLists && ++this.verdictCount % VERDICTS_PER_FLUSH === 0) this.flush()
  }
}

/** Each member once, in the order in which they first appear. */
function unionOf(lists: (readonly Candidate[])[]): Candidate[] {
  const byId = new Map<number, Candidate>()
  for (const list of lists) for (const member of list) byId.set(member.id, member)
  return [...byId.values()]
}
