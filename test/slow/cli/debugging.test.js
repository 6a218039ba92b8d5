import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { STAGES } from '../../support/commands.js'
import { HEADER, namesOf, pair, record, unmated } from '../../support/sam.js'
import { linesOf, needs, Workspace } from '../../support/workspace.js'

const AWKWARD = `it's a "$(touch hacked)"\\ \n&lt;.txt`
const OPTIONS = `"$NAME" --mark --key umi --score random,seed=3 --unpaired drop --no-pg --stats "s $NAME" --tap "dedup-key=t $NAME" --memory 1M`

function withAwkwardName(t) {
  const space = new Workspace(t, { [AWKWARD]: simulate({ records: 500 }) })
  space.env.NAME = AWKWARD
  return space
}

t.test('--plan prints a chain that does the same, and does nothing else', async (t) => {
  const space = withAwkwardName(t)
  const plan = await space.out(`sam-dedup --plan ${OPTIONS}`)
  t.same(space.list(), [AWKWARD])
  const results = async (command) => [
    await space.out(command),
    space.read(`s ${AWKWARD}`),
    space.read(`t ${AWKWARD}`),
    await space.out('rm ?\\ *'),
  ]
  t.same(await results(plan), await results(`sam-dedup ${OPTIONS}`))
  t.same(space.list(), [AWKWARD])
})

t.test('--plan dot', needs('dot'), async (t) => {
  const graph = JSON.parse(
    await withAwkwardName(t).out(`sam-dedup ${OPTIONS} --plan dot | dot -Tjson`),
  )
  t.same(
    graph.objects.map(({ name }) => name),
    STAGES.toSpliced(4, 0, 'dedup-key tap 1'),
  )
  t.equal(graph.edges.length, 6)
  t.equal(graph.objects[4]._ldraw_.flatMap(({ text }) => text ?? []).join('\n'), `t ${AWKWARD}`)
})

t.test('--tap writes what the stage would', async (t) => {
  const space = new Workspace(t, { 'in.sam': simulate({ records: 4000 }) })
  const tapped = STAGES.slice(0, -1)
  await space.out(
    `${tapped.map((stage, i) => `${stage} ${i ? '' : 'in.sam'} | tee ${stage}`).join(' | ')} | sam-write --no-pg -o out.sam`,
  )
  for (const stage of tapped) {
    t.equal(await space.out(`sam-dedup in.sam --no-pg --tap ${stage}=tap`), space.read('out.sam'))
    t.equal(space.read('tap'), space.read(stage), stage)
  }
})

t.test('--explain', async (t) => {
  const records = [
    ...pair('weak', { qual: '5555' }),
    ...pair('best'),
    ...pair('tie'),
    ...pair('qc', { flags: [611, 147], qual: 'JJJJ' }),
  ]
  const space = new Workspace(t, {
    'in.sam': [...HEADER, ...records, record('lone', 0, 100), unmated('unmated', 99, 7)],
  })
  const explain = (name) => space.out(`sam-dedup in.sam --explain ${name}`)
  t.match(
    await explain('weak'),
    /^weak: a pair\n[^]*chr1:100:\+__chr1:303:-\n +rule +total-quality\n +score +160\n.*lost to best, because 320 is a higher score than 160[^]*rival +best, score 320\n +rival +tie, score 320\n +rival +qc, score 328, failed QC\n$/,
  )
  t.match(await explain('best'), /won over tie, because the scores tie and best comes first/)
  t.match(await explain('qc'), /failed QC/)
  t.match(await explain('lone'), /lost to best, because a lone read loses to a pair/)
  t.match(await explain('unmated'), /never a duplicate/)
  await space.refuses('sam-dedup in.sam --explain nobody', /named "nobody"/)
})

t.test('--plan quotes an inline function', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a'), ...pair("it's")] })
  space.env.RULE = `t => [t.qname, "$HOME"].includes("it's") ? 1 : -1`
  const plan = await space.out('sam-dedup in.sam --score "$RULE" --plan')
  t.same(namesOf(await space.lines(plan)), ["it's"])
})

t.test('--explain writes no records without -o, and its plan does the same', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a'), ...pair('b')] })
  const command = 'sam-dedup in.sam -q --explain b'
  const explanation = await space.out(command)
  t.match(explanation, /^b: a pair\n/)
  t.notMatch(explanation, /@SQ|"type"/)

  const plan = await space.out(`${command} --plan`)
  t.match(plan, /\| pick-best --explain b --quiet\n$/)
  t.equal(await space.out(plan), explanation)

  const writing = await space.run(await space.out(`${command} -o out.sam --plan`))
  t.has(writing, { status: 0, stdout: '', stderr: explanation })
  t.same(namesOf(linesOf(space.read('out.sam'))), ['a'])

  const tapping = await space.run(await space.out(`${command} --tap pick-best=tap --plan`))
  t.has(tapping, { status: 0, stdout: '', stderr: explanation })
  t.match(space.read('tap'), '"qname":"a"')
})
