// A step that is added to a stage's list must be obeyed with no other change, in every way of running.
import { appendFileSync, cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { expectedLines, isHeaderLine } from '../support/model.js'
import { seededRandom } from '../support/random.js'
import { randomReads } from '../support/random-reads.js'
import { Workspace } from '../support/workspace.js'

const ADDED_STEP = `
import { keepTemplates as keep } from '../model/step.js'
const listed = pairGroup.steps
pairGroup.steps = (...given) => [...listed(...given), keep('a test', ({ qname }) => !qname.endsWith('3'))]
`

/** A copy of the built program with the step, whose commands and workers load the separate modules. */
async function programWithStep(space) {
  for (const part of ['package.json', 'bin', 'dist', 'test/support']) {
    cpSync(join(ROOT, part), space.path(part), { recursive: true })
  }
  symlinkSync(join(ROOT, 'node_modules'), space.path('node_modules'))
  appendFileSync(space.path('dist/src/stages/pair-group.js'), ADDED_STEP)
  await space.out(`node -e "import('./dist/src/build/bundle.js').then((m) => m.linkModules())"`)
  const support = (name) => import(space.path(`test/support/${name}.js`))
  return { ...(await support('ways')), ...(await support('workspace')) }
}

t.test('a step that drops templates', async (t) => {
  const program = await programWithStep(new Workspace(t))
  const lines = randomReads(seededRandom(7), { paddings: 18 })
  const kept = lines.filter((line) => isHeaderLine(line) || !/^\S+3\t/.test(line))
  const space = new program.Workspace(t, { 'in.sam': lines })
  const { records, stats } = await program.compareWays(space, { mark: true })
  const shortened = (line) => line.replace(/x{1000,}/, 'x...')
  t.same(records.slice(0, -1), expectedLines(kept, { mark: true }).map(shortened))
  t.match(stats, { droppedTemplates: 15, droppedRecords: lines.length - kept.length })
})
