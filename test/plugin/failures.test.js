import { dedup } from 'sam-dedup'
import t from 'tap'
import { QUIET } from '../support/library.js'
import { HEADER, pair } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const INPUT = [...HEADER, ...pair('first', { tags: ['NM:i:1'] }), ...pair('second')]

async function messageOf(space, options) {
  const files = { input: space.write('in.sam', INPUT), output: space.path('out.sam') }
  return dedup({ ...QUIET, ...files, ...options }).then(
    () => 'no failure',
    ({ message }) => message,
  )
}

t.test('an error gives the file and line, the cause and the read', async (t) => {
  const rule = '(t) =>\n  t.reads[0].tags.NM.toFixed().length'
  const space = new Workspace(t, {
    'a.mjs': `\nexport default ${rule}`,
    'a (1).cjs': `\nmodule.exports = ${rule}`,
    'a.ts': `interface Unused {\n  a: 1\n}\nenum Kept { One }\nexport default ${rule}`,
    'imports.mjs': `import 'sam-dedup/plugins'\nimport 'sam-dedup/testing'\nexport default ${rule}`,
  })
  const places = {
    [space.path('a.mjs')]: 'a.mjs:3.',
    [space.path('a (1).cjs')]: 'a (1).cjs:3.',
    [space.path('a.ts')]: 'a.ts:6.',
    [space.path('imports.mjs')]: 'imports.mjs:4.',
    [rule]: 'at line 2, column 22.',
    't => t.reads[0].tags.NM.toFixed().length': 'at column 25.',
  }
  for (const [score, place] of Object.entries(places)) {
    const [first] = (await messageOf(space, { score })).split('\n')
    t.match(first, /read "second" \(record 3\): TypeError: Cannot read .*'toFixed'/)
    t.equal(first.slice(-place.length), place)
  }
  t.match(await messageOf(space, { score: (t) => t.no.such }), /at .*failures.test.js:\d+/)
  t.match(await messageOf(space, { key: "t => { throw 'no luck' }" }), /"first".*: no luck\./)
})

t.test('so does an error of a filter, a pick or tags', async (t) => {
  const space = new Workspace(t, {
    'a.mjs': [
      'export default {',
      '  filter: (t) => t.reads[0].tags.NM.toFixed().length,',
      '  pick: (set) => set[2].qname,',
      '  tags: (r) => ({ ZS: r.tags.NM.toFixed() }),',
      '}',
    ],
  })
  const file = space.path('a.mjs')
  for (const [options, message] of [
    [{ filter: file }, /read "second" \(record 3\): TypeError.*a.mjs:2\.\n/],
    [{ pick: file }, /read "first" \(record 1\): TypeError.*a.mjs:3\.\n/],
    [{ addTags: file, mark: true }, /read "second" \(record 3\): TypeError.*a.mjs:4\.\n/],
  ]) {
    t.match(await messageOf(space, options), message)
    t.match(
      await messageOf(space, { ...options, tap: { 'sam-parse': space.path('tap') } }),
      message,
    )
  }
})

t.test('an unknown name may be a field or a built-in', async (t) => {
  const space = new Workspace(t)
  t.match(await messageOf(space, { score: 't => mappedLength.score(t)' }), /sam-dedup\/plugins/)
  for (const options of [{ filter: 't => mapq >= 30' }, { addTags: 'r => ({ ZS: setSize })' }]) {
    t.match(
      await messageOf(space, options),
      /is not defined[^]*through the function's argument[^]* has /,
    )
  }
})

t.test('an answer that is no score or key is shown', async (t) => {
  const space = new Workspace(t)
  for (const answer of ['Infinity', "'1'", '[]', '[ 1, 2, 3, 4, 5 ]', '[ 1, null ]']) {
    t.match(
      await messageOf(space, { score: `t => ${answer}` }),
      `(record 1): it returned ${answer}.`,
    )
  }
  t.match(await messageOf(space, { score: 't => Promise.reject(1)' }), /a promise[^]*without async/)
  t.match(await messageOf(space, { key: 't => 7' }), 'it returned 7.\nMake it return a string')
  for (const answer of ['undefined', 'NaN', '[ 1, NaN ]']) {
    const message = await messageOf(space, { score: `t => ${answer}` })
    t.match(message, `it returned ${answer}.`)
    t.match(message, /A read has qname, .*totalQuality[^]*reads\[0\] has the tags NM/)
  }
})

t.test('a misspelt field is answered with those that the rule has', async (t) => {
  const space = new Workspace(t)
  const forPick = await messageOf(space, { pick: 'set => set.find((t) => t.key.length)' })
  t.match(forPick, 'first has qname, library, sample, pixel, dedupKey, endKeys, score and reads')
  t.match(forPick, /A read has .*reference.*highQuality/)
  const forFilter = await messageOf(space, { filter: 't => t.key.length > 0' })
  t.match(forFilter, 'This template has qname, library, sample, pixel and reads')
})

t.test('a setup that fails', async (t) => {
  const space = new Workspace(t, {
    'a.mjs': `export default { score: () => 0, async setup() {\n await 0\n throw new Error('no BED') } }`,
  })
  t.match(
    await messageOf(space, { score: space.path('a.mjs') }),
    /setup failed: no BED, at .*a.mjs:3/,
  )
  t.same(space.list(), ['a.mjs', 'in.sam'])
})

t.test('a choice that is wrong', async (t) => {
  const space = new Workspace(t)
  const messages = {
    't => 1 +* 2': "Unexpected token '*'.\n  t => 1 +* 2\n          ^\n",
    't => (1,': 'Unexpected end of input.\n  t => (1,\n          ^\n',
    '[t => 1]': 'it is not a function',
    picrad: 'Did you mean picard?',
    'tag,nme=AS': 'no option nme.\nDid you mean name?',
    'random,seed=7,oops': '"oops" is not NAME=VALUE',
    'tag,name=NM,missing=keep': 'an option of the key',
    'file://no/such/rule.mjs': 'no plugin is called',
  }
  for (const [score, message] of Object.entries(messages)) {
    t.match(await messageOf(space, { score }), message, score)
  }
})
