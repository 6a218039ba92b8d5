import { deepStrictEqual as same } from 'node:assert'
import t from 'tap'
import { canonicalTemplate } from '../../../dist/src/formats/ndjson/canonical-form.js'
import { FastReader } from '../../../dist/src/formats/ndjson/fast-reader.js'
import { ALIGNMENT_DEFAULTS } from '../../../dist/src/formats/ndjson/schemas.js'
import { writeKey } from '../../../dist/src/formats/ndjson/write-key.js'
import { returnBuffer } from '../../../dist/src/io/buffer-pool.js'
import { ChunkWriter } from '../../../dist/src/io/chunk-writer.js'
import { Header } from '../../../dist/src/model/header.js'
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

function everyRound(t, check) {
  t.doesNotThrow(() => {
    for (let round = 0; round < ROUNDS; round++) check()
  })
}

t.test('writeKey writes the JSON of the texts of a key', (t) => {
  everyRound(t, () => {
    const { ends, suffix } = DedupKey.of(rarely([[]], someReads()), someSuffix())
    const ownEndKeys = rarely([[DedupKey.of(someReads(), '|own')]], undefined)
    const key = rarely([null], new DedupKey(ends, suffix, ownEndKeys))
    writeKey(out, key)
    same(JSON.parse(`{"dedupKey":${out.takeText()}}`), {
      dedupKey: key?.text ?? null,
      endKeys: key?.endTexts ?? [],
    })
  })
  t.end()
})

t.test('the key of a line is the one that parsing its fields gives', (t) => {
  const reader = new FastReader({ name: 'test', header: new Header() })
  const place = { rname: 'c', pos: 1, cigar: '1M', end: 1, fivePrime: 1, strand: '+' }
  const alignments = [
    { ...ALIGNMENT_DEFAULTS, ...place, index: 0, qname: 'q', flag: 0, totalQuality: 0 },
  ]
  everyRound(t, () => {
    const { text, endTexts } = DedupKey.of(someReads(), someSuffix())
    const edited = (text) => {
      const at = random.below(text.length + 1)
      const change = text.slice(0, at) + random.pick('01:-x_') + text.slice(at + random.below(2))
      return rarely([change], text)
    }
    const dedupKey = edited(text)
    const endKeys = rarely([[], [...endTexts, 'x']], endTexts.map(edited))
    const library = random.pick(['a', 'b', 'library 1', 'library 2', '', undefined])
    const line = canonicalTemplate({ qname: 'q', alignments, library, dedupKey, endKeys })
    const scanned = reader.read(out.appendText(`${line}\n`).take())
    same(scanned.templates[0].key, DedupKey.parse(dedupKey, endKeys))
    same(scanned.templates[0].library.name, library ?? 'Unknown Library')
    returnBuffer(scanned.text)
  })
  t.end()
})
