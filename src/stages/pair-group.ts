import * as z from 'zod/mini'
import { type Alignment, isRead } from '../model/alignment.js'
import type { Edit } from '../model/edit.js'
import { Flag } from '../model/flags.js'
import { eachTemplate, keepTemplates, type StepContext, type TemplateStep } from '../model/step.js'
import { isUnmated, segmentOf, type Template } from '../model/template.js'
import { type FilterRule, filterRule } from '../plugin/rules.js'
import { PairingWarnings } from '../report/pairing-warnings.js'
import { addCounts } from '../util/counts.js'
import { counted } from '../util/numbers.js'
import { defineStage } from './table/define-stage.js'
import { flag, manyPlugins, oneOf } from './table/option.js'
import { PLUGIN_OPTION } from './table/shared-options.js'

/** Joins the records of each read group and name into one template (rules 1 and 7 to 9). */
export const pairGroup = defineStage({
  name: 'pair-group',
  summary: 'Join the records of each read name into one template.',
  example: `sam-parse in.bam | annotate-5p | pair-group --filter 't => t.reads[0].mapq >= 30'`,
  options: {
    filter: {
      ...manyPlugins('filter'),
      offers: [], // Most built-in filters need options, so the shell completes a path.
      help: 'leave out the templates that fail a test: an arrow function, a file, a package, mapq,min=N, proper-pair, references,exclude=REGEX or regions,exclude=BED; the last two also take include=',
    },
    unpaired: {
      schema: z._default(oneOf('keep', 'drop'), 'keep'),
      value: 'keep|drop',
      offers: ['keep', 'drop'],
      decidesResult: true,
      help: 'what to do with single-end reads and reads whose mate is missing',
      default: 'keep',
    },
    mateTags: {
      schema: flag,
      decidesResult: true,
      help: "write the mate's CIGAR and MAPQ as the tags MC and MQ",
    },
    ...PLUGIN_OPTION,
  },
  takes: ['annotated'],
  makes: 'template',
  uses: ['memory', 'tmpDir'],
  runs: ['join', 'template'],

  rules: async ({ filter, plugin }, loader) =>
    (await loader.loadAll('filter', filter, plugin)).map(filterRule),

  steps: ({ unpaired, mateTags }, filters, { warn }) => [
    // Records are joined into templates here. This step warns of what is odd about them.
    new PairingWarnings(unpaired === 'drop', warn),
    ...(unpaired === 'drop' ? [dropUnpaired()] : []),
    ...(mateTags ? [eachTemplate(addMateTags)] : []),
    ...filters.map((rule) => applyFilter(rule, warn)),
  ],
})

/**
 * Leaves out the templates with fewer than two primary records, and counts the unmated among them.
 */
function dropUnpaired(): TemplateStep {
  const counts = { unmated: 0 }
  return {
    ...keepTemplates('--unpaired drop', ({ primaries }) => {
      if (isUnmated(primaries)) counts.unmated++
      return primaries.length > 1
    }),
    counts,
    finish({ endLine }) {
      if (endLine) endLine.dropped = { templates: 0, records: 0, ...endLine.dropped, ...counts }
    },
  }
}

const NO_MATE_TAGS: Edit = { tags: { MQ: null, MC: null } }

/** Gives each record the MAPQ and CIGAR of its mate's primary, or neither if that is unmapped. */
function addMateTags(template: Template): void {
  const { primaries } = template
  for (let i = 0; i < primaries.length; i++) {
    const own = primaries[i]
    if (!(own.flag & Flag.Paired)) continue
    const edit = isRead(own) ? tagsForMateOf(own) : NO_MATE_TAGS
    primaries[1 - i]?.change(edit)
    template.changeOtherRecords(segmentOf(own.flag) ? 0 : 1, edit)
    if (primaries.length === 1 && own.flag & Flag.MateUnmapped) {
      own.change(NO_MATE_TAGS)
      template.changeOtherRecords(segmentOf(own.flag), NO_MATE_TAGS)
    }
  }
}

function tagsForMateOf({ mapq, cigar }: Alignment): Edit {
  return { tags: { MQ: mapq, MC: cigar } }
}

/** Leaves out the templates that fail a user's test. One without reads is not tested, and stays. */
function applyFilter(rule: FilterRule, warn: StepContext['warn']): TemplateStep {
  const counts = { tested: 0, passed: 0 }
  return {
    ...keepTemplates(`the filter ${rule.typed}`, (template) => {
      if (template.reads.length === 0) return true
      const passes = rule.apply(template, template.readGroup.library)
      counts.tested++
      if (passes) counts.passed++
      return passes
    }),
    counts,
    finish({ endLine }) {
      if (endLine) {
        addCounts((endLine.droppedBy ??= {}), { [rule.text]: counts.tested - counts.passed })
      }
      if (counts.tested === 0 || counts.passed > 0) return
      const advice = rule.isBuiltIn
        ? 'Check that it suits this input.'
        : 'A filter returns true for the templates to keep; check the names of the fields that it reads.'
      warn(
        `the filter ${rule.typed} dropped every template that it saw (${counted(counts.tested, 'template')}). ${advice}`,
      )
    },
  }
}
