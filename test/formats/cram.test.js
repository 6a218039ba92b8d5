import t from 'tap'
import { randomReference, simulate } from '../bench/simulate.js'
import { chain } from '../support/commands.js'
import { expectedLines } from '../support/model.js'
import { recordsOf } from '../support/sam.js'
import { needs, Workspace } from '../support/workspace.js'

const RECORDS = 5000
const REFERENCE = `'my $(ref).fa'`

async function withCram(t) {
  const fasta = randomReference(RECORDS).flatMap(({ name, bases }) => [`>${name}`, bases])
  const space = new Workspace(t, {
    'in.sam': simulate({ records: RECORDS }),
    'my $(ref).fa': fasta,
  })
  await space.out(`samtools sort in.sam -o in.cram --reference ${REFERENCE}`)
  return space
}

t.test('CRAM in and out', needs('samtools'), async (t) => {
  const space = await withCram(t)
  const expected = recordsOf(
    expectedLines(await space.lines('samtools view -h --input-fmt-option decode_md=0 in.cram')),
  )
  const reference = `--reference ${REFERENCE}`
  t.same(recordsOf(await space.lines(`cat in.cram | sam-dedup ${reference}`)), expected)
  for (const command of ['sam-dedup in.cram', chain({ 'sam-parse': `in.cram ${reference}` })]) {
    t.same(
      await space.lines(
        `${command} ${reference} -o out.cram; samtools view --input-fmt-option decode_md=0 out.cram`,
      ),
      expected,
    )
    t.equal(space.bytes('out.cram').toString('latin1', 0, 4), 'CRAM')
  }
})

t.test(
  'a missing reference or a failure of samtools fails the run',
  needs('samtools'),
  async (t) => {
    const space = await withCram(t)
    await space.refuses('sam-dedup in.sam -o out.cram', /needs a reference[^]*--reference/)
    await space.refuses(
      'sam-dedup in.sam -o out.cram --reference none.fa',
      /none.fa: cannot read the reference/,
    )
    await space.refuses('head -c 9000 in.cram | sam-dedup -o out.bam', /samtools failed|cut short/)
    await space.refuses('head -c -38 in.cram | sam-dedup -o out.bam', /end marker is missing/)
    await space.refuses('rm my*; sam-dedup in.cram -o out.bam', /samtools failed[^]*--reference/)
    t.same(space.list(), ['in.cram', 'in.sam'])
  },
)

t.test('what samtools says of a wrong reference is passed on', needs('samtools'), async (t) => {
  const space = new Workspace(t, {
    'in.sam': simulate({ records: 10 }),
    'other.fa': ['>other', 'ACGT'],
  })
  t.match(
    (await space.run('sam-dedup in.sam -o out.cram --reference other.fa')).stderr,
    /samtools.*reference/i,
  )
})

t.test('a samtools that is missing or dies', async (t) => {
  const space = new Workspace(t, {
    'in.sam': simulate({ records: 10 }),
    'in.cram': 'CRAM\x03\x00',
    'ref.fa': '',
  })
  const alone = `mkdir -p tools; ln -sf '${process.execPath}' $(command -v sam-dedup) tools; PATH=$PWD/tools sam-dedup`
  for (const options of ['in.cram', 'in.sam -o out.cram --reference ref.fa']) {
    await space.refuses(`${alone} ${options}`, /not on PATH.\nInstall samtools/)
  }
  space.write('tools/samtools', '#!/bin/sh\necho "out of luck" >&2; exit 3\n')
  await space.refuses(
    `chmod +x tools/samtools; ${alone} in.sam -o out.cram --reference ref.fa`,
    /samtools failed.*out of luck/,
  )
  t.notOk(space.list().includes('out.cram'))
})
