// A stage is a list of steps. A step states one rule over the model, and means the same in every
// way of running. src/pipeline decides when and on which thread to call it.
import type { Alignment } from './alignment.js'
import type { Candidate, Members, RankedSet, SetHandler } from './candidate.js'
import type { TagChanges } from './edit.js'
import type { Header, Library } from './header.js'
import type { EndLine, HeaderLine } from './lines.js'
import type { Stats } from './stats.js'
import type { Template } from './template.js'
import type { Verdict, WrittenRecord } from './verdict.js'

/** What a stage knows when it lists its steps. */
export interface StepContext {
  /** The input's name in warnings and errors. */
  inputName: string
  header: Header
  /** Missing if a stream of NDJSON had no header line. */
  headerLine: HeaderLine | undefined
  /** Set only on the main thread, where `finish` runs. */
  commands?: Commands
  /** Call this only in `finish`, which runs on the main thread. */
  warn(this: void, message: string): void
}

/** Command lines that a report can show. They hold no passwords. */
export interface Commands {
  run: string
  /** A sam-dedup command that makes the same sets and survivors, and has no output option. */
  rerun: string
}

/** The argument of a step's `finish`, which is called after the step has seen all its input. */
export interface Ending {
  /** Missing if the stream had no end line. A step may add its counts to it. */
  endLine: EndLine | undefined
  /** Whether the stream was probably truncated, which would make any count wrong. */
  isCutShort: boolean
  /** These two are known only to the steps that come after the choice of survivors. */
  duplicateRecords: number
  /** The records that pick-best leaves out, for any reason. */
  omittedRecords: number
  /** Fields that a step of pick-best adds to the stats. */
  moreStats: Partial<Stats>
  /** Writes a report, which appears only if the whole run succeeds. */
  write(this: void, location: string, text: string): Promise<void>
}

/** What a step needs beyond the usual. Each costs time or space, so a run without it is faster. */
export interface Needs {
  /** One copy of the step must see everything, so all steps run on the main thread. */
  hasState?: boolean
  /** It must see the sets of one template too, which are otherwise skipped. */
  needsEverySet?: boolean
  /** It reads the `name` of candidates. */
  needsNames?: boolean
  /** It reads only the `name` of a set's own members, which costs far less than `needsNames`. */
  needsMemberNames?: boolean
  /** It reads the `key`, `readGroup` and `reference` of candidates. */
  needsOrigins?: boolean
  /** It reads the `key` of candidates only where keys have a tolerance, and so differ within a set. */
  needsNearKeys?: boolean
}

export interface AnyStep extends Needs {
  /**
   * All that the step learns. Each thread has its own copy of the step, and their counts are added
   * up before `finish` is called. util/counts.ts says what they may hold.
   */
  counts?: object
  finish?(ending: Ending): Stats | void | Promise<Stats | void>
}

/** Sees each record. It is called again for a record that is read again, and must do the same. */
export interface AlignmentStep extends AnyStep {
  kind: 'alignment'
  apply(alignment: Alignment): void
}

/** Marks where records are joined into templates (src/phases/join), and hears what is found. */
export interface JoinStep extends AnyStep {
  kind: 'join'
  onPair(): void
  onUnmated(read: Alignment): void
  onMiddleSegment(record: Alignment): void
  /** `count` templates had the name of an earlier one. `examples` are the first of those names. */
  onRepeatedNames(count: number, examples: string[]): void
}

export interface TemplateStep extends AnyStep {
  kind: 'template'
  /** The name that --explain shows when this step drops a template. */
  name: string
  /** Returns false to leave the template out, with all its records. It may change them. */
  keeps(template: Template): boolean
}

/** Turns each template that has a key into a candidate for the set of that key. */
export interface ScoreStep extends AnyStep {
  kind: 'score'
  candidateOf(template: Template): Candidate
}

/** The two positions of a key, and the number of templates in its set. */
export interface NearKey {
  readonly first: number
  readonly second: number
  readonly size: number
}

/** Joins the sets whose keys have a tolerance. It always runs on the main thread. */
export interface NearStep extends AnyStep {
  kind: 'near'
  /**
   * Takes distinct keys in the order of their positions. Returns for each the index of the key
   * whose set takes it in, or its own index if none does.
   */
  takersOf(keys: readonly NearKey[], tolerance: number): Int32Array
  /** From how many bases away a key that is still to come can change what becomes of one of these. */
  reachOf(keys: readonly NearKey[], tolerance: number): number
  /** Called once for each set that is taken in. */
  onJoin(): void
}

/** The two halves of the fingerprint of a set's library and key. */
export interface SetFingerprint {
  readonly major: number
  readonly minor: number
}

/** What a step may use to hold the members of one set, however many they are. */
export interface SetTools {
  newMembers(): Members
  /** Whether a UMI was looked for in any template. */
  hasUmis: boolean
  /** The memory limit for the table of one set's distinct UMIs. */
  umiTableBytes: number
}

/** Splits each set into smaller ones, and hands those to `next`. */
export interface SplitStep extends AnyStep {
  kind: 'split'
  open(next: SetHandler, tools: SetTools): SetHandler
}

/** Ranks the members of each set, and makes the best one its survivor. */
export interface SurvivorStep extends AnyStep {
  kind: 'survivor'
  open(onSet: (set: RankedSet) => void, tools: SetTools): SetHandler
}

/**
 * Sees the whole templates of each set that has a survivor. It may choose other survivors, leave the
 * set out, or change the primary records of the templates.
 */
export interface WholeSetStep extends AnyStep {
  kind: 'wholeSet'
  /** Smaller sets are not shown to it. */
  minSize: number
  /**
   * The members whose templates it must see, or none to skip the set. It is asked more than once,
   * and always before any step has chosen other survivors.
   */
  wants(set: RankedSet): readonly Candidate[]
  apply(set: RankedSet, members: readonly Candidate[], templates: readonly Template[]): void
}

/** Decides from a record's flag how the verdict of its template applies to it. */
export interface FlagStep extends AnyStep {
  kind: 'flag'
  /** Whether the record is never a duplicate, even if its template is one. */
  exempts?(record: Pick<Alignment, 'flag' | 'isPlaced'>): boolean
  /** Whether to leave out a record that would be written with this flag. */
  omits?(flag: number, isOpticalDuplicate: boolean): boolean
}

/** Says which tags each written record gains or loses. It runs last, so it has no `finish`. */
export interface TagStep extends Needs {
  kind: 'tags'
  /** If the step only removes tags, their names. It is skipped for input that has none of them. */
  onlyRemoves?: readonly string[]
  tagsOf(record: WrittenRecord): TagChanges | undefined
  counts?: never
  finish?: never
}

/** Observes the run to produce counts and explanations. It changes nothing. */
export interface ReportStep extends AnyStep {
  kind: 'report'
  /** `candidate` is missing for a template without a key. */
  onTemplate?(template: Template, candidate: Candidate | undefined): void
  onDropped?(template: Template, by: string): void
  onNonPrimary?(flag: number, library: Library): void
  /** Called on the main thread, before any set is decided, for each set that another takes in. */
  onSetsJoined?(set: SetFingerprint, taker: SetFingerprint): void
  /** Called before each set, with the two halves of the fingerprint of its library and key. */
  onKey?(major: number, minor: number): void
  onVerdict?(member: Candidate, verdict: Verdict): void
  /** Called after `onVerdict` for the set's members. */
  onSet?(set: RankedSet): void
  /**
   * Reports that a lone read lost to the pair with this `id`. `name` is the pair's name or, if the
   * pair is itself a duplicate, the name of the survivor of the pair's set.
   */
  onFinalWinner?(id: number, name: string): void
}

export type Step =
  | AlignmentStep
  | JoinStep
  | TemplateStep
  | ScoreStep
  | NearStep
  | SplitStep
  | SurvivorStep
  | WholeSetStep
  | FlagStep
  | TagStep
  | ReportStep

export type StepKind = Step['kind']
export type StepOf<Kind extends StepKind> = Extract<Step, { kind: Kind }>

/**
 * The kinds of step, in the order in which they take effect. A replay finds a record's mate before
 * it runs the steps on either.
 */
export const STEP_KINDS: readonly StepKind[] = [
  'alignment',
  'join',
  'template',
  'score',
  'near',
  'split',
  'survivor',
  'wholeSet',
  'flag',
  'tags',
  'report',
]

export function eachAlignment(apply: AlignmentStep['apply']): AlignmentStep {
  return { kind: 'alignment', apply }
}

export function keepTemplates(name: string, keeps: TemplateStep['keeps']): TemplateStep {
  return { kind: 'template', name, keeps }
}

export function eachTemplate(apply: (template: Template) => void): TemplateStep {
  return keepTemplates('', (template) => (apply(template), true))
}

export function exemptRecords(exempts: FlagStep['exempts']): FlagStep {
  return { kind: 'flag', exempts }
}

export function omitRecords(omits: FlagStep['omits']): FlagStep {
  return { kind: 'flag', omits }
}

export function tagRecords(tagsOf: TagStep['tagsOf']): TagStep {
  return { kind: 'tags', tagsOf }
}

export function removeTags(names: readonly string[]): TagStep {
  const changes = Object.fromEntries(names.map((name) => [name, null]))
  return { kind: 'tags', onlyRemoves: names, tagsOf: () => changes }
}
