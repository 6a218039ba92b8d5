// Holds our outputs against the naive model's answers, before their times count.
import { rmSync } from 'node:fs'
import { recordsIn } from './expected.js'
import { sh } from './shell.js'

/** All but RNEXT, which Parquet spells out, and the tags. */
const COLUMNS = 'qname, flag, rname, pos, mapq, cigar, pnext, tlen, seq, qual'

function checkDigest(output, printing, digest) {
  if (!sh(`${printing} | md5sum`).startsWith(digest)) {
    throw new Error(`${output} is not what the model gives`)
  }
}

export function checkRecords(output, digest) {
  checkDigest(output, recordsIn(output), digest)
}

/** Every duplicate has a DT, and but for the three tags the records are the model's. */
export function checkTagged(output, { mark, flagged }) {
  checkDigest(output, `samtools view -@2 -x DT -x DS -x DI ${output}`, mark)
  checkFlagged(output, flagged, '-d DT')
}

export async function checkParquet(output, { columns }) {
  const { DuckDBInstance } = await import('@duckdb/node-api')
  const instance = await DuckDBInstance.create()
  const connection = await instance.connect()
  const format = `DELIMITER '\t', HEADER false, QUOTE ''`
  await connection.run(`COPY (SELECT ${COLUMNS} FROM '${output}') TO 'columns.tsv' (${format})`)
  connection.closeSync()
  instance.closeSync()
  checkDigest(output, 'cat columns.tsv', columns)
  rmSync('columns.tsv')
}

export function checkFlagged(output, flagged, filter = '') {
  const found = Number(sh(`samtools view -@2 -c -f 0x400 ${filter} ${output}`))
  if (found !== flagged) throw new Error(`${output} has ${found} flagged records, not ${flagged}`)
}

/** For an option that changes bases, which the model cannot do: it must keep as many records as the model. */
export function checkCount(output, { kept }) {
  const found = Number(sh(`samtools view -@2 -c ${output}`))
  if (found !== kept) throw new Error(`${output} has ${found} records, not ${kept}`)
}

/** For an option that joins sets, which the model cannot do: it must flag more records than the model. */
export function checkMoreFlagged(output, { flagged }) {
  const found = Number(sh(`samtools view -@2 -c -f 0x400 ${output}`))
  if (found <= flagged) {
    throw new Error(`${output} has ${found} flagged records, not over ${flagged}`)
  }
}

/** The index must give the counts that samtools finds by reading the file, which must be sorted. */
export function checkIndex(output) {
  if (
    sh(`test -s ${output}.bai && samtools idxstats ${output}`) !==
    sh(`samtools idxstats -@2 - < ${output}`)
  ) {
    throw new Error(`${output}.bai does not match ${output}`)
  }
}

export function checkFinalFile(output, digest) {
  checkRecords(output, digest)
  checkIndex(output)
}
