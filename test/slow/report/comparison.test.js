import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { HEADER, record } from '../../support/sam.js'
import { needs, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 10_000, libraries: 1, duplicates: 0.4 })]

t.test('--compare prints one answer and no records, however it is run', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  const command = 'sam-dedup in.sam -q --compare random'
  const answer = await space.out(`${command} -@0`)
  t.match(
    answer,
    /^current {2}total-quality\nother {4}random\n\nThe survivor would change in [1-9]/,
  )
  t.equal(answer.match(/^ +\d+ {2}\S+ +\S+$/gm).length, 20, 'examples')
  t.equal(await space.out(`${command} -@2 --memory 64K`), answer, 'on workers')
  t.equal(await space.out(await space.out(`${command} --plan`)), answer, 'in a chain')
  t.equal(await space.out(`eval "$(${command} -o out.sam --plan)" 2>&1`), answer, 'with -o')

  const [name] = /(?<=^ +\d+ {2})\S+/m.exec(answer)
  t.match(await space.out(`sam-dedup in.sam -q --explain ${name}`), /verdict +kept/)
})

t.test('--compare on a part of the input says so', needs('samtools'), async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  await space.out('samtools sort --write-index -o in.bam in.sam')
  for (const part of ['--head 2000', '--region chr1']) {
    const { stdout, stderr } = await space.run(`sam-dedup in.bam -q --compare random ${part}`)
    t.match(stdout, /would change in [1-9]/)
    t.match(stderr, /only a part of the input/)
  }
})

t.test('the other survivor may be the worst of more than 10,000', async (t) => {
  const many = Array.from({ length: 10_001 }, (_, i) => record(`r${i}`, 0, 100, { mapq: 1 }))
  const worst = record('worst', 0, 100, { qual: '!!!!' })
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...many, worst] })
  t.match(await space.out('sam-dedup in.sam -q --compare mapq --memory 64K'), /10002 +r0 +worst\n/)
})

t.test('the workers use a BED file that came through a pipe', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  const kept = await space.lines(
    `sam-dedup in.sam -q -@2 --mark --filter regions,include=<(echo chr2 0 999999999 | gzip) | grep -v ^@`,
  )
  const onChr2 = (lines) =>
    lines.filter((line) => /^\S+\t(99|147|1123|1171)\tchr2\t/.test(line)).length
  t.ok(onChr2(kept) > 0 && kept.length < LINES.length / 2)
  t.equal(onChr2(kept), onChr2(LINES))
})
