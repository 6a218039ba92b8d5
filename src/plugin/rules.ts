// A rule wraps one member of a plugin for the stages to call. It passes in the plugin's options,
// and validates the result.
import type { Edit, TagChanges } from '../model/edit.js'
import type { Library } from '../model/header.js'
import { isNoUmi, type Score, UNKNOWN_UMI } from '../model/lines.js'
import type { Member, ScoredTemplate } from '../model/plugin.js'
import type { PixelReader, Template } from '../model/template.js'
import type { WrittenRecord } from '../model/verdict.js'
import { checkCollapsed } from './check-collapsed.js'
import { checkNewTags } from './check-new-tags.js'
import { returned, type Subject, threw } from './failures.js'
import type { LoadedPlugin } from './load-plugin.js'
import { FILTER, KEY, type MemberResult, SCORE } from './members.js'
import { RecordViewer } from './read-viewer.js'
import { SetViewer, TemplateViewer } from './template-viewer.js'

export interface Rule<Apply> extends Pick<LoadedPlugin, 'name' | 'text' | 'options' | 'isBuiltIn'> {
  /** As the user typed it, with its options. */
  typed: string
  apply: Apply
}

type TemplateRule<Result> = Rule<(template: Template, library: Library) => Result>

export type FilterRule = TemplateRule<boolean>
export type ScoreRule = TemplateRule<Score>
/**
 * An empty string is a missing value, and all those count as equal. With `null` a template is in no
 * set.
 */
export type KeyRule = TemplateRule<string | null>
/** Receives a set's templates, best first, and returns the indexes of the survivors. */
export type PickRule = Rule<(templates: readonly Template[], scores: readonly Score[]) => number[]>
/**
 * Receives a set's templates, best first. Returns the index of the survivor and an edit for each of
 * its reads, or `null` to leave the set out.
 */
export type CollapseRule = Rule<
  (
    templates: readonly Template[],
    scores: readonly Score[],
  ) => { place: number; edits: Edit[] } | null
>
export type TagsRule = Rule<(record: WrittenRecord) => TagChanges | undefined>

const LOWER_CASE_BASES = /^[ACGTN+_:-]*[acgtn][ACGTNacgtn+_:-]*$/

export function filterRule(loaded: LoadedPlugin): FilterRule {
  return templateRule(loaded, 'filter', FILTER)
}

export function keyRule(loaded: LoadedPlugin): KeyRule {
  return templateRule(loaded, 'key', KEY)
}

export function scoreRule(loaded: LoadedPlugin, pixelOf: PixelReader): ScoreRule {
  return templateRule(loaded, 'score', SCORE, pixelOf)
}

/** A key that serves as the UMI. It gives `null` for a template without one. */
export function umiRule(loaded: LoadedPlugin): KeyRule {
  const { isBuiltIn, options } = loaded
  const rule = keyRule(loaded)
  const isEqual = isBuiltIn && (options as { missing?: string }).missing === 'equal'
  return ruleOf(loaded, (template, library) => {
    const umi = rule.apply(template, library)
    if (umi === null || isNoUmi(umi)) return isEqual ? UNKNOWN_UMI : null
    return isBuiltIn && LOWER_CASE_BASES.test(umi) ? umi.toUpperCase() : umi
  })
}

export function pickRule(loaded: LoadedPlugin, pixelOf: PixelReader): PickRule {
  const call = callerOf(loaded, 'pick')
  const viewer = new SetViewer(pixelOf)
  return ruleOf(loaded, (templates, scores) => {
    const result = call(viewer.show(templates, scores), templates)
    const places = [result].flat().map((one) => viewer.placeOf(one))
    if (places.length > 0 && !places.includes(-1)) return places
    const wanted = 'one of the templates that it was given, or an array of one or more of them'
    throw returned(loaded, templates, result, wanted)
  })
}

export function collapseRule(loaded: LoadedPlugin, pixelOf: PixelReader): CollapseRule {
  const call = callerOf(loaded, 'collapse')
  const viewer = new SetViewer(pixelOf)
  const onUndefinedTag = warnerOfUndefinedTags(loaded)
  return ruleOf(loaded, (templates, scores) => {
    const checked = checkCollapsed(call(viewer.show(templates, scores), templates), {
      isShown: (value): value is ScoredTemplate => viewer.placeOf(value) >= 0,
      onUndefinedTag,
      errorFor: (value, wanted, survivor) =>
        returned(
          loaded,
          survivor ? [templates[viewer.placeOf(survivor)]] : templates,
          value,
          wanted,
        ),
    })
    return checked && { place: viewer.placeOf(checked.survivor), edits: checked.reads }
  })
}

export function tagsRule(loaded: LoadedPlugin): TagsRule {
  const call = callerOf(loaded, 'tags')
  const viewer = new RecordViewer()
  const onUndefined = warnerOfUndefinedTags(loaded)
  return ruleOf(loaded, (record) => {
    const result = call(viewer.show(record), record)
    if (result === undefined || result === null) return undefined
    const changes = checkNewTags(result, record, onUndefined)
    if (typeof changes === 'string') throw returned(loaded, record, result, changes)
    return changes
  })
}

function warnerOfUndefinedTags(loaded: LoadedPlugin): (name: string) => void {
  return (name) =>
    loaded.context.warn(
      `it gave undefined for the tag ${name} of some records, where that tag stays as it was. If you expected a value, check the names of the fields that it reads.`,
    )
}

function templateRule<Result>(
  loaded: LoadedPlugin,
  member: Member,
  { wanted, read }: MemberResult<Result>,
  pixelOf?: PixelReader,
): TemplateRule<Result> {
  const call = callerOf(loaded, member)
  // No built-in lists a read's tags here, and only `field` reads the fields that users added.
  const viewer = new TemplateViewer(!loaded.isBuiltIn || loaded.name === 'field', pixelOf)
  return ruleOf(loaded, (template, library) => {
    const result = call(viewer.show(template, library), template)
    const answer = read(result)
    if (answer === undefined) throw returned(loaded, template, result, wanted)
    return answer
  })
}

/**
 * Returns a function that calls the member. `subject` is used only for the error message if the
 * plugin throws.
 */
function callerOf(
  loaded: LoadedPlugin,
  member: Member,
): (argument: unknown, subject: Subject) => unknown {
  const { plugin, options, context } = loaded
  const call = plugin[member]!.bind(plugin) as (...args: unknown[]) => unknown
  return (argument, subject) => {
    try {
      return call(argument, options, context)
    } catch (error) {
      throw threw(loaded, subject, error)
    }
  }
}

function ruleOf<Apply>(
  { name, typed, text, options, isBuiltIn }: LoadedPlugin,
  apply: Apply,
): Rule<Apply> {
  return { name, typed, text, options, isBuiltIn, apply }
}
