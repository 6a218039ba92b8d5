import { deepStrictEqual as same } from 'node:assert'
import t from 'tap'
import { recognizeKey, writeKey } from '../../../dist/src/formats/ndjson/wire-key.js'
import { ChunkWriter } from '../../../dist/src/io/chunk-writer.js'
import { DedupKey } from '../../../dist/src/model/key.js'
import { seededRandom } from '../../support/random.js'

const ROUNDS = 5000
const random = seededRandom(1)
const rarely = (odd, usual) => (random() < 0.1 ? random.pick(odd) : usual)

function someReads() {
  return Array.from({ length: 1 + random.below(2) }, () => ({
    reference: rarely(
      ['', 'a:1:+b', 'a__b', 'gi|1|', 'q"', 'q\\', 'é'],
      random.pick(['1', 'chr2']),
    ),
    fivePrime: rarely([0, -3, 2 ** 31, 10 ** 15], 1 + random.below(200)),
    strand: random.pick('+-'),
  }))
}

const someSuffix = () => rarely(['|x', '|', '|a\\|b', '|c:1:+', '__c:1:+'], '')
const out = new ChunkWriter()

t.test('writeKey writes the JSON of the texts of a key', (t) => {
  for (let round = 0; round < ROUNDS; round++) {
    const { ends, suffix } = DedupKey.of(rarely([[]], someReads()), someSuffix())
    const ownEndKeys = rarely([[DedupKey.of(someReads(), '|own')]], undefined)
    const key = rarely([null], new DedupKey(ends, suffix, ownEndKeys))
    writeKey(out, key)
    same(JSON.parse(`{"dedupKey":${out.takeText()}}`), {
      dedupKey: key?.text ?? null,
      endKeys: key?.endTexts ?? [],
    })
  }
  t.end()
})

t.test('a key that is recognized is the one that parsing gives', (t) => {
  let recognized = 0
  for (let round = 0; round < ROUNDS; round++) {
    const reads = someReads()
    const { text, endTexts } = DedupKey.of(reads, someSuffix())
    const edited = (text) => {
      const at = random.below(text.length + 1)
      const change = text.slice(0, at) + random.pick('01:-x') + text.slice(at + random.below(2))
      return rarely([change], text)
    }
    const dedupKey = edited(text)
    const endKeys = rarely([[], [...endTexts, 'x']], endTexts.map(edited))
    const json = JSON.stringify(dedupKey)
    const bytes = Buffer.from(`${json},"endKeys":${JSON.stringify(endKeys)}}`)
    const key = recognizeKey(bytes, 0, Buffer.byteLength(json), reads)
    if (!key) continue
    same(key, DedupKey.parse(dedupKey, endKeys))
    recognized++
  }
  t.ok(recognized > ROUNDS / 3 && recognized < ROUNDS, `${recognized} recognized`)
  t.end()
})
