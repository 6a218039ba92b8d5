// A stage is a list of steps. A step states one rule over the model, and src/runner decides when
// and where to run it. The kinds below are listed in the order in which they run.
//
// The kind of a step decides its stage. Alignment steps belong in annotate-5p, the join in
// pair-group, template steps in pair-group or dedup-key, and all later kinds in pick-best.
// sam-parse and sam-write have no steps.
import type { Alignment } from './alignment.js'
import type { Candidate, Members, SetHandler, RankedSet } from './candidate.js'
import type { Header, Library } from './header.js'
import type { EndLine, HeaderLine } from './lines.js'
import type { Stats } from './stats.js'
import type { TagChanges } from './tag-changes.js'
import type { Template } from './template.js'
import type { Verdict, WrittenRecord } from './verdict.js'

/** What a stage knows when it lists its steps. */
export interface StepContext {
  /** The input's name in warnings and errors. */
  inputName: string
  header: Header
  /** Missing if a stream of NDJSON had no header line. */
  headerLine: HeaderLine | undefined
  warn(this: void, message: string): void
}

/** The argument of a step's `finish`, which is called after the step has seen all its input. */
export interface Ending {
  /** Missing if the stream had no end line. A step may add its counts to it. */
  endLine: EndLine | undefined
  /** Whether the stream was probably truncated, which would make any count wrong. */
  isCutShort: boolean
  /** Valid only in steps that run after the survivors have been chosen. */
  duplicateRecords: number
  /** Writes a report, which appears only if the whole run succeeds. */
  write(this: void, location: string, text: string): Promise<void>
}

export interface AnyStep {
  /**
   * Counters, which may be nested in objects or arrays, and example strings for warnings. The
   * runner may run several copies of a step, and adds their counts together before it calls
   * `finish`.
   */
  counts?: object
  /** The step has state besides `counts`, so a single instance of it must see every template. */
  hasState?: boolean
  /** The step must also see the sets of one template, which are otherwise skipped. */
  needsEverySet?: boolean
  /** The step needs the names of candidates, which a replay otherwise leaves out. */
  needsNames?: boolean
  finish?(ending: Ending): Stats | void | Promise<Stats | void>
}

export interface AlignmentStep extends AnyStep {
  kind: 'alignment'
  apply(alignment: Alignment): void
}

/**
 * Marks where alignments are joined into templates. The runner does the joining, and calls these
 * methods to report what it finds.
 */
export interface JoinStep extends AnyStep {
  kind: 'join'
  onMates(): void
  onUnmated(read: Alignment): void
  onMiddleSegment(record: Alignment): void
  onRepeatedName(index: number, nameOf: () => string): void
}

export interface TemplateStep extends AnyStep {
  kind: 'template'
  /** The name that --explain shows when this step drops a template. */
  name: string
  /** Returns false to leave the template out, with all its records. It may change their tags. */
  keeps(template: Template): boolean
}

/** Turns each template that has a key into a candidate for the set of that key. */
export interface ScoreStep extends AnyStep {
  kind: 'score'
  candidateOf(template: Template): Candidate
}

/** What a step may use to hold the members of one set, however many they are. */
export interface SetTools {
  newMembers(): Members
  /** The memory limit for the table of one set's distinct UMIs. */
  umiTableBytes: number
}

/** Splits each set into smaller ones, and hands those to `next`. */
export interface SplitStep extends AnyStep {
  kind: 'split'
  open(next: SetHandler, tools: SetTools): SetHandler
}

/** Gives each member of a set its verdict. */
export interface SurvivorStep extends AnyStep {
  kind: 'survivor'
  open(onSet: (set: RankedSet) => void, tools: SetTools): SetHandler
}

/** Chooses the survivors of each set of two or more, in place of its best member. */
export interface PickStep extends AnyStep {
  kind: 'pick'
  /** The most members that `pick` is given. They are the best of the set, best first. */
  limit: number
  pick(members: readonly Candidate[], templates: readonly Template[], setSize: number): Candidate[]
}

/** Exempts some records of a duplicate from being duplicates themselves. */
export interface ExemptStep extends AnyStep {
  kind: 'exempt'
  exempts(record: Pick<Alignment, 'flag' | 'isPlaced'>): boolean
}

/** Says which tags each record that is written gains or loses. */
export interface TagStep extends AnyStep {
  kind: 'tags'
  tagsOf(record: WrittenRecord): TagChanges | undefined
}

/** Observes the run to produce counts and explanations. It changes nothing. */
export interface ReportStep extends AnyStep {
  kind: 'report'
  /** `candidate` is missing for a template without a key. */
  onTemplate?(template: Template, candidate: Candidate | undefined): void
  onDropped?(template: Template, by: string): void
  onNonPrimary?(flag: number, library: Library): void
  /**
   * Called before each set is split, with the two halves of the fingerprint of its library and key.
   */
  onKey?(major: number, minor: number): void
  onVerdict?(member: Candidate, verdict: Verdict): void
  onSet?(set: RankedSet): void
  /**
   * Reports that a lone read lost to the pair with this handle. `name` is the pair's name or, if
   * the pair is itself a duplicate, the name of the survivor of the pair's set.
   */
  onFinalWinner?(handle: number, name: string): void
}

export type Step =
  | AlignmentStep
  | JoinStep
  | TemplateStep
  | ScoreStep
  | SplitStep
  | SurvivorStep
  | PickStep
  | ExemptStep
  | TagStep
  | ReportStep

export function eachAlignment(apply: AlignmentStep['apply']): AlignmentStep {
  return { kind: 'alignment', apply }
}

export function keepTemplates(name: string, keeps: TemplateStep['keeps']): TemplateStep {
  return { kind: 'template', name, keeps }
}

export function tagRecords(tagsOf: TagStep['tagsOf']): TagStep {
  return { kind: 'tags', tagsOf }
}

export function eachTemplate(apply: (template: Template) => void): TemplateStep {
  return keepTemplates('', (template) => (apply(template), true))
}

export function exemptRecords(exempts: ExemptStep['exempts']): ExemptStep {
  return { kind: 'exempt', exempts }
}
