import { Readable } from 'node:stream'
import t from 'tap'
import { findJsonFault } from '../../../dist/src/formats/ndjson/json-fault.js'
import { openInput } from '../../../dist/src/io/input.js'
import { readWire } from '../../../dist/src/phases/read/lines/read-wire.js'

const START = `{"type":"alignment","qname":"${'r'.repeat(100)}","flag":0,"rname":"c","pos":9,"cigar":"3M"`
const GOOD = `${START}}\n`
const ACCEPTED = { stage: 'annotate-5p', takes: ['alignment'], makers: [] }

async function read(text, onCut) {
  const input = await openInput(Readable.from([text]))
  await Readable.from(readWire(input, ACCEPTED, onCut)).toArray()
}

t.test('the message shows the text at the fault', async (t) => {
  for (const [end, message] of [
    [',"gc":0.5;"n":1}', /line 2: .* JSON at `;"n":1}`, after `\.\.\..*"gc":0\.5`\./],
    [',"gc":NaN}', /line 2: .* at `NaN}`, after .*"gc":`: JSON has no NaN\.\nPython/],
    [',"gc":[1,-Infinity]}', /line 2: .*JSON has no -Infinity\.\nPython/],
    [',"note":"NaN",}', /line 2: .* at `}`, after .*"NaN",`\.\nStages read/],
    [`,'gc':1}`, /line 2: .* at `'gc':1}`.*\n.*json\.dumps/],
    [',"note":"a\\qb"}', /line 2: .* at `\\qb"}`/],
    [`,"long":"${'x'.repeat(200_000)}","n":01}`, /line 2: .* at `1}`, after `\.\.\.x+","n":0`/],
  ]) {
    for (const following of ['', GOOD]) {
      await t.rejects(read(`${GOOD}${START}${end}\n${following}`, t.fail), message)
    }
  }
})

t.test('a line that is cut short shows its end', async (t) => {
  await t.rejects(read(`${START},"ok":tr`), /line 1: the input ends inside .*"ok":tr`/)
  await t.rejects(read(`${START},"a":"b\n${GOOD}`), /line 1: .* at its end, after .*"a":"b`/)
})

t.test('no fault is found in JSON, and a stray character is found where it is', async (t) => {
  const text = JSON.stringify(
    { a: [1, -2.5e-9, {}, []], 'b"\n\u0001': { c: null, d: true } },
    null,
    1,
  )
  t.equal(findJsonFault(text), text.length)
  const places = Array.from(text.matchAll(/[[\]{}:,]/g), ({ index }) => index)
  for (const at of places) {
    t.equal(findJsonFault(`${text.slice(0, at)}?${text.slice(at)}`), at)
  }
})
