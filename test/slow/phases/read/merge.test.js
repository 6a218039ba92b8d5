import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { chain } from '../../../support/commands.js'
import { sameText } from '../../../support/same-text.js'
import { needs, Workspace } from '../../../support/workspace.js'

/** Deals the sorted records out to `count` files in turn. */
const dealing = (count) => `samtools sort -O sam in.sam |
  awk '/^@/ { for (i = 0; i < ${count}; i++) print > i ".sam"; next } { print > (NR % ${count}) ".sam" }'`

for (const count of [3, 70]) {
  t.test(
    `${count} inputs, with 64 open files, as samtools merges them`,
    needs('samtools'),
    async (t) => {
      const space = new Workspace(t, { 'in.sam': simulate({ records: 25_000 }) })
      const files = Array.from({ length: count }, (_, i) => `${i}.sam`)
      await space.out(`${dealing(count)}; samtools merge -c -p merged.bam ${files.join(' ')}`)
      // samtools merge moves the RG tag to the end.
      const fields = `grep -v '^@' | cut -f 1-11`
      const expected = await space.out(`sam-dedup merged.bam | ${fields}`)
      const inputs = ['<(samtools view -b 0.sam)', '<(gzip < 1.sam)', ...files.slice(2)].join(' ')
      for (const command of [`sam-dedup -@2 ${inputs}`, chain({ 'sam-parse': inputs })]) {
        sameText(t, await space.out(`ulimit -n 64; ${command} | ${fields}`), expected)
      }
    },
  )
}
