// Holds our outputs against the naive model, before their times count.
import { createHash } from 'node:crypto'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { marked, Model } from '../support/model.js'
import { once } from './inputs.js'
import { linesFrom, sh } from './shell.js'

/** All but RNEXT, which Parquet spells out, and the tags. */
const COLUMNS = 'qname, flag, rname, pos, mapq, cigar, pnext, tlen, seq, qual'

/** Each rule of the benchmark in the model's terms. `score` rates one read. */
const RULES = {
  default: {},
  picard: { score: picardScore },
  NM: { score: ({ tag }) => -tag('NM') },
  cigar: { score: ({ cigar }) => -cigar.length },
  qual: { score: ({ qual }) => qual.replace(/[!->]/g, '').length },
  RG: { keyOf: ({ tag }) => tag('RG') },
  umi: { umiOf: ({ tag }) => tag('RX') },
}

/** The place on the flow cell breaks ties, so it is a fraction that never outweighs a quality. */
function picardScore({ qname, qual }) {
  const [tile, x, y] = qname.split(':').slice(-3).map(Number)
  const qualities = Array.from(Buffer.from(qual), (letter) => letter - 33)
  const sum = qualities.reduce((total, quality) => total + (quality >= 15 ? quality : 0), 0)
  return sum - ((tile * 2 ** 15 + x) * 2 ** 15 + y) / 2 ** 42
}

/** What a rule should make of an input. See `digestsOf`. */
export async function expected(input, rule = 'default') {
  const file = await once(`${input}.${rule}.expected.json`, async (path) => {
    const { score, ...options } = RULES[rule]
    const model = new Model(score, options)
    for await (const line of linesFrom(`samtools view -h ${input}`)) model.add(line)
    writeFileSync(path, JSON.stringify(await digestsOf(input, model.verdicts().duplicates)))
  })
  return JSON.parse(readFileSync(file, 'utf8'))
}

/** Digests of the records that marking and removing give, of Parquet's columns, and the number flagged. */
export async function digestsOf(input, duplicates) {
  const [mark, remove, columns] = [createHash('md5'), createHash('md5'), createHash('md5')]
  let index = 0
  for await (const line of linesFrom(recordsIn(input))) {
    const isDuplicate = duplicates.has(index++)
    const text = marked(line, isDuplicate)
    mark.update(`${text}\n`)
    if (!isDuplicate) remove.update(`${text}\n`)
    columns.update(`${text.split('\t', 11).toSpliced(6, 1).join('\t')}\n`)
  }
  return {
    mark: mark.digest('hex'),
    remove: remove.digest('hex'),
    columns: columns.digest('hex'),
    flagged: duplicates.size,
  }
}

function recordsIn(path) {
  if (path.endsWith('.ndjson')) return `sam-write --tmp-dir . ${path} | grep -v ^@`
  return path.endsWith('.sam') ? `grep -v ^@ ${path}` : `samtools view -@2 ${path}`
}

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
