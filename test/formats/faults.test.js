import t from 'tap'
import { bgzf } from '../support/bgzf.js'
import { chain } from '../support/commands.js'
import { outputsIn } from '../support/outputs.js'
import { HEADER, record } from '../support/sam.js'
import { needs, Workspace } from '../support/workspace.js'

const space = new Workspace(t)
const { bamOf, from, outputOf } = outputsIn(space)

t.test('a header whose lines cannot be told apart', async (t) => {
  const read = record('r', 0, 1)
  const faults = [
    ['@SQ\tSN:chr1\tLN:100000', /two @SQ lines for the reference "chr1"/],
    ['@SQ\tLN:9', /@SQ.*has no SN/],
    ['@RG\tSM:x', /@RG.*has no ID/],
    ['@RG', /@RG.*has no ID/],
  ]
  const room = `@CO\t${'x'.repeat(40)}`
  const bam = (await bamOf([...HEADER, room, read])).toString('latin1')
  const asBam = (text) => bgzf(Buffer.from(text, 'latin1'))
  for (const [line, cause] of faults) {
    await t.rejects(from([...HEADER, line, read]), cause)
    await t.rejects(from(asBam(bam.replace(room, line.padEnd(room.length, '\0')))), cause)
  }
  await t.rejects(from(asBam(bam.replace('chr2\0', 'chr1\0'))), faults[0][1])

  const lines = [...HEADER, ...faults.map(([line]) => line)]
  space.write(
    'old.ndjson',
    [{ type: 'header', format: 1, lines }, { type: 'end' }].map((line) => JSON.stringify(line)),
  )
  t.same(await space.lines('sam-write --no-pg old.ndjson'), lines, 'saved lines still open')
})

t.test('a bad tag is named, with its value', async (t) => {
  const tagged = (...tags) => [...HEADER, record('r', 0, 1, { tags: ['XA:i:1', ...tags] })]
  const inSam = {
    'NM:i:4294967296': /bad tag NM:i with the value "4294967296": expected a whole number/,
    'XB:B:c,200': /bad tag XB:B with the value "c,200"/,
    'XZ:Z:a\x01b': /bad tag XZ:Z with the value "a\\u0001b": expected text/,
    'XQ:q:1': /bad tag "XQ:q:1": expected a type/,
    '1A:i:1': /bad tag "1A:i:1": expected a name/,
  }
  for (const [tag, cause] of Object.entries(inSam)) {
    await t.rejects(from(tagged(tag, 'XY:i:1')), cause)
  }
  const bam = await bamOf(tagged('XZ:Z:abc'))
  const inBam = {
    XZZabcd: /record 1: .*tag "XZ", with the value "abcd": .*past the end/,
    XZqabcd: /tag "XZ", with the value 0x61626364: "q" is no type/,
    '1ZZabc\0': /tag "1Z", with the value "abc": that is no name/,
    'XZZa\tc\0': /record 1: its tag XZ, with the value "a\\tc", holds a byte/,
  }
  for (const [tag, cause] of Object.entries(inBam)) {
    bam.write(tag, bam.length - tag.length, 'latin1')
    await t.rejects(from(bgzf(bam)), cause)
  }
})

t.test('any PNEXT beside an RNEXT of *, as samtools reads it', needs('samtools'), async (t) => {
  const values = [0, 7, 2147483647, 2147483648]
  const records = values.map((pnext, i) =>
    record(`r${i}`, 0, i + 1)
      .split('\t')
      .with(7, pnext),
  )
  space.write('in.sam', [...HEADER, ...records.map((fields) => fields.join('\t'))])
  await space.out('samtools view --no-PG -b in.sam -o in.bam')
  const expected = await space.lines('samtools view in.bam')
  for (const input of ['in.sam', 'in.bam']) {
    for (const command of [`sam-dedup ${input}`, chain({ 'sam-parse': input })]) {
      const format = input === 'in.sam' ? 'bam' : 'sam'
      t.same(await space.lines(`${command} -O ${format} | samtools view -`), expected, command)
    }
    await outputOf(space.path(input), `same-${input}`)
    t.same(await space.lines(`samtools view same-${input}`), expected)
  }
})
