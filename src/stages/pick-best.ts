import { type Alignment, isSecondaryOrSupplementary } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import { exemptRecords, omitRecords, removeTags, tagRecords } from '../model/step.js'
import { collapseRule, pickRule, scoreRule, tagsRule } from '../plugin/rules.js'
import { Counts } from '../report/counts.js'
import { Explainer } from '../report/explainer.js'
import { UsageError } from '../util/errors.js'
import { chooseSurvivors, decide } from './pick-best/choose-survivors.js'
import { collapseSets } from './pick-best/collapse-sets.js'
import { compareSurvivors } from './pick-best/compare-survivors.js'
import { duplicationReport } from './pick-best/duplication-report.js'
import { joinNearKeys } from './pick-best/join-near-keys.js'
import { DEFAULT_SCORE, opticalDistanceOf, OPTIONS } from './pick-best/options.js'
import { pickSurvivors } from './pick-best/pick-survivors.js'
import { pixelsBy } from './pick-best/pixels.js'
import { report } from './pick-best/report.js'
import { scoreTemplates } from './pick-best/score-templates.js'
import { splitIntoMolecules } from './pick-best/split-into-molecules.js'
import { splitIntoOpticalClusters } from './pick-best/split-into-optical-clusters.js'
import { duplicateTags, moleculeTag } from './pick-best/tags.js'
import { defineStage } from './table/define-stage.js'

/** Keeps the best template of each set (rules 4 to 8 and 12 to 16). */
export const pickBest = defineStage({
  name: 'pick-best',
  summary: 'Keep the best template of each key.',
  example: `pick-best keyed.ndjson --mark --score 't => -t.reads[0].tags.NM' --tie-break total-quality`,
  options: OPTIONS,
  takes: ['keyed'],
  uses: ['memory', 'tmpDir', 'quiet'],
  runs: ['score', 'near', 'split', 'survivor', 'wholeSet', 'flag', 'tags', 'report'],

  async rules(settings, loader) {
    const { plugin } = settings
    const pixels = pixelsBy(settings.pixelPattern)
    const opticalDistance = opticalDistanceOf(settings)
    const score = await loader.loadAtMostOne('score', settings.score, plugin)
    const tieBreaks = await loader.loadAll('score', settings.tieBreak, [])
    const compare = settings.compare && (await loader.load('score', settings.compare))
    const pick = await loader.loadAtMostOne('pick', settings.pick, plugin)
    const collapse = await loader.loadAtMostOne('collapse', settings.collapse, plugin)
    if (pick && collapse) {
      throw new UsageError(
        `the pick ${pick.typed} and the collapse ${collapse.typed} would both choose the survivors`,
        'Give only one of them. To rank the templates for a collapse, use --score.',
      )
    }
    return {
      pixels,
      opticalDistance,
      score: scoreRule(score ?? (await loader.load('score', DEFAULT_SCORE)), pixels.pixelOf),
      tieBreaks: tieBreaks.map((tieBreak) => scoreRule(tieBreak, pixels.pixelOf)),
      compare: compare ? scoreRule(compare, pixels.pixelOf) : undefined,
      pick: pick && pickRule(pick, pixels.pixelOf),
      collapse: collapse && collapseRule(collapse, pixels.pixelOf),
      addTags: (await loader.loadAll('tags', settings.addTags, plugin)).map(tagsRule),
    }
  },

  steps(settings, rules, context) {
    const { removeTag, onlyOptical, primaryOnly, tagDuplicates, tagMolecules, explain } = settings
    const { opticalDistance, pick, collapse, addTags } = rules
    const counts = new Counts(context, opticalDistance > 0)
    const explainer = explain.length > 0 ? new Explainer(explain, { decide, ...rules }) : undefined
    const duplication =
      settings.report.length > 0 ? duplicationReport(settings, context) : undefined
    const comparer = rules.compare && compareSurvivors(rules.compare, rules)
    return [
      scoreTemplates(settings, rules, counts),
      joinNearKeys(),
      ...(duplication ? [duplication.watchUmis] : []),
      splitIntoMolecules(settings, counts, explainer),
      ...(onlyOptical ? [splitIntoOpticalClusters(opticalDistance)] : []),
      chooseSurvivors(opticalDistance, onlyOptical),
      ...(pick ? [pickSurvivors(pick, context.warn)] : []),
      ...(comparer ? [comparer] : []),
      ...(collapse ? [collapseSets(collapse, explainer, context.warn)] : []),
      ...(primaryOnly ? [exemptRecords(isUnmappedOrNotPrimary)] : []),
      ...(settings.removeOptical ? [omitRecords((_, isOptical) => isOptical)] : []),
      ...settings.excludeFlags.map((mask) => omitRecords((flag) => (flag & mask) !== 0)),
      ...(removeTag.length > 0 ? [removeTags(removeTag)] : []),
      ...(tagDuplicates ? [tagRecords(duplicateTags)] : []),
      // MI needs a verdict for sets of one too, and needs to know which pair a lone read lost to.
      ...(tagMolecules
        ? [{ ...tagRecords(moleculeTag), needsEverySet: true, needsNames: true }]
        : []),
      ...addTags.map(({ apply }) => tagRecords(apply)),
      ...(explainer ? [explainer] : []),
      ...(duplication ? [duplication.count] : []),
      report(settings, rules, counts, explainer, duplication, comparer),
    ]
  },
})

function isUnmappedOrNotPrimary({ flag, isPlaced }: Pick<Alignment, 'flag' | 'isPlaced'>): boolean {
  return isSecondaryOrSupplementary(flag) || (flag & Flag.Unmapped) !== 0 || !isPlaced
}
