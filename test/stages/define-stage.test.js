import t from 'tap'
import { eachAlignment, keepTemplates, omitRecords, tagRecords } from '../../dist/src/model/step.js'
import { Steps } from '../../dist/src/run/steps.js'
import { STAGES } from '../../dist/src/stages/index.js'
import { defineStage } from '../../dist/src/stages/table/define-stage.js'

const tags = tagRecords(() => ({}))
const alignment = eachAlignment(() => undefined)
const template = keepTemplates('a test', () => true)
const flag = omitRecords(() => false)

const listed = (name, steps) =>
  defineStage({ ...STAGES.find((stage) => stage.name === name), steps: () => steps }).steps()

t.test('a stage takes the steps that work in it', async (t) => {
  t.same(listed('annotate-5p', [alignment, alignment]), [alignment, alignment])
  t.same(listed('pick-best', [flag, tags]), [flag, tags])
})

t.test('a step that cannot work is refused', async (t) => {
  const refused = [
    ['sam-parse', [alignment], /step 1 of sam-parse, of kind alignment, cannot work there/],
    ['sam-write', [tags], /cannot work there/],
    ['annotate-5p', [template], /cannot work there. That stage runs: alignment/],
    ['dedup-key', [alignment], /cannot work there/],
    ['pick-best', [template], /cannot work there/],
    ['pick-best', [tags, flag], /step 2 .* comes too late/],
    ['pair-group', [{ kind: 'join' }, { kind: 'join' }], /second of its kind/],
    ['pick-best', [{ kind: 'score' }, { kind: 'score' }], /second of its kind/],
    ['pick-best', [{ kind: 'survivor' }, { kind: 'survivor' }], /second of its kind/],
    ['annotate-5p', [{ ...alignment, hasState: true }], /may see a record twice/],
    ['pick-best', [{ ...tags, counts: {} }], /runs after the reports/],
  ]
  for (const [name, steps, message] of refused) t.throws(() => listed(name, steps), message)
})

t.test('an edit that would differ between the ways of running is refused', async (t) => {
  for (const edit of [{ tags: { RG: 'other' } }, { omit: true }, { duplicate: true }]) {
    t.throws(() => new Steps([]).applyTo({ edit }), /only a tag step may change RG/)
    t.throws(() => new Steps([]).keeps({ primaries: [{ edit }] }), /only a tag step may change RG/)
  }
})
