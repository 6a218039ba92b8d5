// --plugin, and the warnings for members that go unused.
import { annotate5p, dedupKey, pairGroup, pickBest, samParse } from 'sam-dedup'
import t from 'tap'
import { z } from 'zod'
import { through } from '../support/library.js'
import { HEADER, namesOf, pair } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'
import { failureOf, runBothWays, tagByName } from './support.js'

const RECORDS = ['a1', 'a2', 'a3', 'b1', 'b2', 'x1'].flatMap((name) => pair(name))
const MEMBERS = {
  filter: ({ qname }) => qname[0] !== 'x',
  key: ({ qname }) => qname[0],
  score: ({ qname }) => Number(qname[1]),
  pick: (set) => set.slice(0, -1),
  tags: ({ setSize }) => ({ ZS: setSize }),
}
const SIZES = { a2: '3', a3: '3', b2: '2' }
const SOURCE = `export default { ${Object.entries(MEMBERS).map((entry) => entry.join(': '))} }`

const warningsOf = async (t, options) => (await runBothWays(t, RECORDS, options)).warnings

t.test('--plugin uses every member, of one plugin or of several', async (t) => {
  const file = new Workspace(t).write('assay.mjs', SOURCE)
  const apart = Object.entries(MEMBERS).map(([name, member]) => ({ [name]: member }))
  for (const plugin of [MEMBERS, file, apart]) {
    const { records, warnings } = await runBothWays(t, RECORDS, { plugin })
    t.same([tagByName(records, 'ZS'), warnings], [SIZES, []])
  }
})

t.test('its filter, key and tags add to those of the options', async (t) => {
  const { records } = await runBothWays(t, RECORDS, {
    plugin: MEMBERS,
    filter: 't => t.qname !== "b2"',
    key: 't => `${t.qname === "a1"}`',
    addTags: 'r => ({ ZT: 1 })',
  })
  t.same(tagByName(records, 'ZS'), { a1: '1', a3: '2', b1: '1' })
  t.same(Object.keys(tagByName(records, 'ZT')), ['a1', 'a3', 'b1'])
})

t.test('each stage uses its own members', async (t) => {
  const input = new Workspace(t).write('in.sam', [...HEADER, ...RECORDS])
  const calls = new Set()
  let lines = await through(annotate5p(), await samParse({ input }).toArray())
  for (const stage of [pairGroup, dedupKey, pickBest]) {
    const noting = Object.entries(MEMBERS).map(([name, member]) => [
      name,
      (argument) => (calls.add(`${stage.name} ${name}`), member(argument)),
    ])
    const options = { plugin: Object.fromEntries(noting), onWarning: (text) => t.fail(text) }
    lines = await through(stage(options), lines)
  }
  t.same(
    [...calls],
    ['pairGroup filter', 'dedupKey key', 'pickBest score', 'pickBest pick', 'pickBest tags'],
  )
  t.same(
    lines.flatMap(({ qname }) => qname ?? []),
    Object.keys(SIZES),
  )
})

t.test('two scores, or two picks, are refused', async (t) => {
  for (const member of ['score', 'pick']) {
    const named = (name) => ({ name, [member]: MEMBERS[member] })
    const message = new RegExp(`a run has one ${member}, but one .* and two .* both give one`)
    t.match(await failureOf(t, RECORDS, { plugin: [named('one'), named('two')] }), message)
    t.match(await failureOf(t, RECORDS, { [member]: named('one'), plugin: named('two') }), message)
  }
})

t.test('--plugin refuses what has no member, or does not say which it is', async (t) => {
  const space = new Workspace(t, { 'empty.mjs': 'export default { filtr: () => true }' })
  const inline = 't => t.qname < "b"'
  t.match(await failureOf(t, RECORDS, { plugin: inline }), /Give it to --filter, --key/)
  t.match(await failureOf(t, RECORDS, { filter: inline, plugin: inline }), /Give it to --filter/)
  t.match(
    await failureOf(t, RECORDS, { plugin: space.path('empty.mjs') }),
    /has no filter, key, score, pick, collapse or tags function/,
  )
})

t.test('a file with a bare function is the member that each option asks for', async (t) => {
  const file = new Workspace(t).write('bare.mjs', 'export default (t) => Number(t.qname[1]) - 1')
  for (const options of [{ score: file }, { plugin: file }]) {
    const { records } = await runBothWays(t, RECORDS, { filter: file, ...options })
    t.same(namesOf(records), ['a3'])
  }
})

t.test('members that no option uses get one warning, which names the options', async (t) => {
  const file = new Workspace(t).write('assay.mjs', SOURCE)
  t.match(await warningsOf(t, { score: file }), {
    length: 1,
    0: /its filter, key, pick and tags are not used .* --filter, --key, --pick and --add-tags/,
  })
  const allButPick = { filter: file, key: `${file},a=1`, score: file, addTags: file }
  t.match(await warningsOf(t, allButPick), { length: 1, 0: /its pick is not used .* --pick too/ })
  t.same(await warningsOf(t, { ...allButPick, pick: file }), [])
})

t.test('a member that is nearly a known name is warned of', async (t) => {
  const { score } = MEMBERS
  const meant = { fitler: 'filter', Filter: 'filter', tag: 'tags', addTags: 'tags', setUp: 'setup' }
  for (const [typed, name] of Object.entries(meant)) {
    t.match(await warningsOf(t, { score: { score, [typed]: () => true } }), {
      length: 1,
      0: `no member ${typed}, and ignores it. Did you mean ${name}?`,
    })
  }
})

t.test("a plugin's own data and helpers bring no warning", async (t) => {
  const own = { tags: ['NM'], filter: /x/, keys: new Map(), _pick: () => 1, scores: () => 1 }
  t.same(await warningsOf(t, { score: { score: MEMBERS.score, helper: () => 1, ...own } }), [])
})

t.test('a function alone is a score under --plugin, with a warning', async (t) => {
  const file = new Workspace(t).write('bare.mjs', `export default ${MEMBERS.score}`)
  const { records, warnings } = await runBothWays(t, RECORDS, { plugin: file })
  t.same(namesOf(records), ['a3'])
  t.match(warnings, { length: 1, 0: /takes for a score\. .* --filter/ })
  t.same(await warningsOf(t, { score: file }), [])
})

t.test('a named export that the default export lacks is warned of', async (t) => {
  const named = `export const score = ${MEMBERS.score}\nexport const filter = () => false`
  const file = new Workspace(t).write('mixed.mjs', `${named}\nexport default { score }`)
  t.match(await warningsOf(t, { plugin: file }), {
    length: 1,
    0: 'its named export filter is ignored',
  })
})

t.test('a folder is not called a missing file', async (t) => {
  const plugin = new Workspace(t).path('.')
  t.match(await failureOf(t, RECORDS, { plugin }), 'that is a folder')
})

t.test('an option that the schema requires is asked for by name', async (t) => {
  const score = { score: MEMBERS.score, options: z.object({ bed: z.string() }) }
  t.match(await failureOf(t, RECORDS, { score }), 'option bed is missing')
})
