import t from 'tap'
import { keepTemplates, tagRecords } from '../../dist/src/model/step.js'
import { Steps } from '../../dist/src/run/steps.js'

t.test('steps must come in the order of their kinds', async (t) => {
  const list = [keepTemplates('a test', () => true), tagRecords(() => ({}))]
  t.same(new Steps(list).tagSteps, [list[1]])
  t.throws(() => new Steps(list.toReversed()), /a template step comes too late/)
})
