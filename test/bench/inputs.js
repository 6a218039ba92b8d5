// The benchmark's inputs. Each is made once, so a folder given with --dir can be used again.
import { existsSync, renameSync, rmSync } from 'node:fs'
import { COL0 } from '../support/commands.js'
import { sh, writeLines } from './shell.js'
import { simulate } from './simulate.js'

export async function once(path, make) {
  if (existsSync(path)) return path
  console.error(`making ${path}`)
  await make('unfinished')
  renameSync('unfinished', path)
  return path
}

export const grouped = (records) =>
  once(`grouped-${records}.sam`, (path) => writeLines(path, simulate({ records })))

/** With the tags that samtools markdup needs. */
function sort(sam, path) {
  sh(`samtools fixmate -m -u ${sam} - | samtools sort -@2 -O bam -o ${path}`)
}

export async function sorted(records) {
  const sam = await grouped(records)
  return once(`sorted-${records}.bam`, (path) => sort(sam, path))
}

export function sortedWithUmis(records) {
  return once(`sorted-umi-${records}.bam`, async (path) => {
    await writeLines('unsorted.sam', simulate({ records, umiLength: 8 }))
    sort('unsorted.sam', path)
    rmSync('unsorted.sam')
  })
}

/** What dedup-key writes, perhaps with a field added as jq would. Made anew, as the product makes them. */
export async function keyedLines(records, hasAddedField) {
  const path = hasAddedField ? 'added.ndjson' : 'plain.ndjson'
  const edit = hasAddedField ? `sed '/^{"type":"template"/s/}$/,"myScore":0.5}/'` : 'cat'
  sh(
    `sam-parse ${await sorted(records)} | annotate-5p | pair-group | dedup-key | ${edit} > ${path}`,
  )
  if (hasAddedField) sh(`grep -q myScore ${path}`)
  return path
}

export async function real(records) {
  const bam = await once('col0.bam', (path) => {
    sh(
      `samtools sort -n -u '${COL0}' | samtools fixmate -m -u - - | samtools sort -O bam -o ${path}`,
    )
  })
  return tiled(bam, Math.ceil(records / sh(`samtools view -c ${bam}`)))
}

/** Repeats a sorted file along its contigs, with fresh names, so far apart that no copies meet. */
export function tiled(bam, copies) {
  return once(`${copies}x-${bam}`, (path) => {
    const span =
      10_000 +
      Number(sh(`samtools view ${bam} | awk '$4 > n { n = $4 } $8 > n { n = $8 } END { print n }'`))
    const shift = `{ $1 = "t" k $1; if ($4) $4 += k * ${span}; if ($8) $8 += k * ${span}; print }`
    sh(`set -f; samtools index ${bam}; {
      samtools view -H ${bam} | sed -E 's/\\tLN:[0-9]+/\\tLN:${copies * span}/'
      for contig in $(samtools idxstats ${bam} | awk '$3 + $4 { print $1 }' ); do
        for k in $(seq 0 ${copies - 1}); do
          samtools view ${bam} "$contig" | awk -F '\\t' -v OFS='\\t' -v k=$k '${shift}'
        done
      done
    } | samtools view -@2 -b -o ${path}`)
  })
}
