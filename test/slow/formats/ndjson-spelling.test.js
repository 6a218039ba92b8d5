// A line means the same whatever its spacing, escapes or key order, to the stages and to a plugin.
import { deepStrictEqual as same } from 'node:assert'
import t from 'tap'
import { FastReader } from '../../../dist/src/formats/ndjson/fast-reader.js'
import { borrowBuffer, returnBuffer } from '../../../dist/src/io/buffer-pool.js'
import { Header } from '../../../dist/src/model/header.js'
import { simulate } from '../../bench/simulate.js'
import { seededRandom } from '../../support/random.js'
import { EVERY_TAG, pair, record } from '../../support/sam.js'
import { parseLines, STAGE_NAMES, throughStages } from '../../support/stage.js'
import { Workspace } from '../../support/workspace.js'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 24)
const random = seededRandom(Number(process.env.FUZZ_SEED ?? 1))
const space = new Workspace(t)

const GROUP = { tags: ['RG:Z:a/é', 'XS:i:0', 'XS:i:100'] }
const SAM = [
  '@SQ\tSN:HLA/"1"\tLN:9000\tAN:alias/1',
  '@RG\tID:a/é\tLB:lib/A',
  '@RG\tID:b\tLB:lib/A',
  ...simulate({ records: 10 }),
  ...pair('p/q"', { rname: 'HLA/"1"', qual: '/"\\A', ...GROUP }),
  ...pair('alias', { rname: 'alias/1', tags: ['RG:Z:b'] }),
  record('s/1', 65, 100, { rname: 'alias/1', tags: ['RG:Z:b'] }),
  record('s/2', 129, 1000, { rname: 'HLA/"1"', tags: ['RG:Z:b'] }),
  record('placeholder', 16, 100, { cigar: '4S100N', tags: ['CG:B:I,32,1570,32'] }),
  record('real', 16, 200, { cigar: '2M2S', qual: '5555' }),
  record('unmapped', 4, 0, { rname: '*', cigar: '*' }),
  EVERY_TAG,
]

const VALUES = [0, -1.5, 100, 1e21, true, null, '', 'é/"\\\n😀', [], {}, [1, [2, { flag: '}' }]]]
const NAMES = ['x', 'typed', 'qua', '7', 'a b', '__proto__', 'library2']

/** Puts a field somewhere into a line, and into each of its alignments. */
function withAddedFields(line) {
  if (line.type !== 'alignment' && line.type !== 'template') return line
  const entries = Object.entries(line).map(([key, value]) => [
    key,
    key === 'alignments' ? value.map(withAddedFields) : value,
  ])
  const added = [random.pick(NAMES), random.pick(VALUES)]
  return Object.fromEntries(entries.toSpliced(random.below(entries.length + 1), 0, added))
}

/** JSON in which each choice is an unusual one at that rate. */
function spell(value, rate) {
  const isOdd = () => random() < rate
  const padded = (text) => (isOdd() ? `${random.pick([' ', '\t', '\n', '\r\n'])}${text} ` : text)
  const escape = (unit) =>
    unit === '/' ? '\\/' : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  if (typeof value === 'string' && value !== '' && isOdd()) {
    const at = Math.max(value.indexOf('/'), random.below(2) * random.below(value.length))
    if (value[at] > '~') return JSON.stringify(value).replace(/[^ -~]/g, escape)
    const [before, after] = [value.slice(0, at), value.slice(at + 1)].map((s) => JSON.stringify(s))
    return `${before.slice(0, -1)}${escape(value[at])}${after.slice(1)}`
  }
  if (Number.isSafeInteger(value) && isOdd()) {
    return random.pick([`${value}.0`, value.toExponential(), value === 0 ? '-0' : `${value}0E-1`])
  }
  if (typeof value !== 'object' || value === null) return padded(JSON.stringify(value))
  if (Array.isArray(value)) return `[${value.map((item) => spell(item, rate)).join()}]`
  const entries = isOdd() ? random.shuffled(Object.entries(value)) : Object.entries(value)
  const fields = entries.flatMap(([key, item]) => {
    const field = `${spell(key, rate)}:${spell(item, rate)}`
    return isOdd() ? [`"${key}":${random.pick(['"b"', '1', '[16]'])}`, field] : [field]
  })
  return padded(`{${fields.join()}}`)
}

/** What a stage writes, and what its plugin was shown. */
async function meaningOf(text, stage) {
  const shown = []
  const look = (template) => {
    const reads = template.reads.map((read) => ({ ...read, order: Object.keys(read.tags) }))
    shown.push(structuredClone({ ...template, reads }))
    return shown.length % 2
  }
  const rules = { score: look, key: { key: (template) => `${look(template) * 0}` } }
  const out = await throughStages(space, text, [stage], {
    ...rules,
    mark: true,
    tagDuplicates: true,
  })
  return { shown, out: stage === 'sam-write' ? out : parseLines(out) }
}

const streams = [await throughStages(space, SAM, ['sam-parse'])]
for (const name of STAGE_NAMES.slice(1, -1)) {
  streams.push(await throughStages(space, streams.at(-1), [name], { mark: true }))
}

for (const [i, stage] of STAGE_NAMES.slice(1).entries()) {
  t.test(stage, async (t) => {
    const lines = parseLines(streams[i]).map((line, i) => (i % 2 ? withAddedFields(line) : line))
    const expected = await meaningOf(
      lines.map((line) => JSON.stringify(line)),
      stage,
    )
    for (let round = 0; round < ROUNDS; round++) {
      const spelled = lines.map((line) => spell(line, random.pick([0.005, 0.02, 0.02, 0.5])))
      const text = round % 4 === 0 ? `[${spelled.join(random.pick([',', ' ,\n']))}]` : spelled
      same(await meaningOf(text, stage), expected)
    }
    t.equal(expected.shown.length > 0, stage === 'dedup-key' || stage === 'pick-best')
  })
}

t.test('the fast reader takes an added field of any value, in any place', (t) => {
  const reader = new FastReader({ name: 'test', header: new Header() })
  const lines = streams.flatMap(parseLines).filter(({ qname }) => qname === 'alias')
  for (let round = 0; round < 50 * ROUNDS; round++) {
    const original = { ...random.pick(lines) }
    const line = withAddedFields(original)
    const buffer = borrowBuffer(4096)
    const text = buffer.subarray(0, buffer.write(`${JSON.stringify(line)}\n`))
    const { alignments, templates } = reader.readAny(text, 1)
    const name = Object.keys(line).find((key) => !Object.hasOwn(original, key))
    same((alignments[0] ?? templates[0]).otherFields[name], line[name])
    returnBuffer(buffer)
  }
  t.equal(lines.length, 7)
  t.end()
})

t.test('an array of lines', async (t) => {
  const lines = parseLines(streams[0])
  const write = (text, options) => throughStages(space, text, ['sam-write'], options)
  const expected = await write(streams[0])
  t.equal(await write(JSON.stringify(lines)), expected)
  t.equal(await write(`\n ${JSON.stringify(lines, null, 2)}\n`), expected)

  const cut = JSON.stringify(lines).slice(0, -1)
  await t.rejects(write(cut), /the input ends inside/)
  t.equal(await write(cut, { allowTruncated: true }), expected)
  await t.rejects(write(JSON.stringify(lines).replace('},{', '},,{')), /not valid JSON/)
  await t.rejects(
    write(JSON.stringify(lines.with(2, { ...lines[2], pos: 'x' }))),
    /line 3: bad .pos/,
  )
})
