// The benchmark's inputs. Each is made once, so a folder given with --dir can be used again.
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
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

/** As `once`, for a value that JSON can hold. */
export async function remembered(name, compute) {
  const make = async (path) => writeFileSync(path, JSON.stringify(await compute()))
  return JSON.parse(readFileSync(await once(`${name}.json`, make), 'utf8'))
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

export async function indexed(bam) {
  await once(`${bam}.bai`, (path) => sh(`samtools index -@2 ${bam} ${path}`))
  return bam
}

/** The sorted input, less every template that has a read below MAPQ 30. */
export async function withoutPoorReads(records) {
  const bam = await sorted(records)
  const others = `awk 'NR == FNR { poor[$1]; next } !($1 in poor)'`
  const poor = `samtools view -F 0x904 -e 'mapq < 30' ${bam}`
  return once(`mapq30-${bam}`, (path) => {
    sh(`samtools view -h ${bam} | ${others} <(${poor}) - | samtools view -1 -o ${path}`)
  })
}

export function sortedWithUmis(records) {
  return once(`sorted-umi-${records}.bam`, async (path) => {
    await writeLines('unsorted.sam', simulate({ records, umiLength: 8 }))
    sort('unsorted.sam', path)
    rmSync('unsorted.sam')
  })
}

export async function real(records) {
  const bam = await once('col0.bam', (path) => {
    sh(
      `samtools sort -n -u '${COL0}' | samtools fixmate -m -u - - | samtools sort -O bam -o ${path}`,
    )
  })
  return tiled(bam, Math.ceil(records / sh(`samtools view -c ${bam}`)))
}

/** An awk program that gives records the names and the places of copy number `k`. */
const shiftBy = (span) =>
  `awk -F '\\t' -v OFS='\\t' -v k=$k '{ $1 = "t" k $1; if ($4) $4 += k * ${span}; if ($8) $8 += k * ${span}; print }'`

/** As `tiled`, for the grouped input. It is kept as BAM, which takes a quarter of the room. */
export async function groupedTiled(records, copies) {
  const sam = await grouped(records)
  return once(`${copies}x-grouped-${records}.bam`, (path) => {
    const span = 10_000 + Number(/LN:(\d+)/.exec(sh(`samtools view -H ${sam}`))[1])
    sh(`{
      samtools view -H ${sam} | sed -E 's/\\tLN:[0-9]+/\\tLN:${copies * span}/'
      for k in $(seq 0 ${copies - 1}); do grep -v ^@ ${sam} | ${shiftBy(span)}; done
    } | samtools view -@2 -1 -o ${path}`)
  })
}

/** Repeats a sorted file along its contigs, with fresh names, so far apart that no copies meet. */
export function tiled(bam, copies) {
  return once(`${copies}x-${bam}`, (path) => {
    const span =
      10_000 +
      Number(sh(`samtools view ${bam} | awk '$4 > n { n = $4 } $8 > n { n = $8 } END { print n }'`))
    sh(`set -f; samtools index ${bam}; {
      samtools view -H ${bam} | sed -E 's/\\tLN:[0-9]+/\\tLN:${copies * span}/'
      for contig in $(samtools idxstats ${bam} | awk '$3 + $4 { print $1 }' ); do
        for k in $(seq 0 ${copies - 1}); do
          samtools view ${bam} "$contig" | ${shiftBy(span)}
        done
      done
    } | samtools view -@2 -b -o ${path}`)
  })
}
