// What the naive model makes of the benchmark's inputs, as MD5 digests of the records' SAM lines.
// Each answer takes a minute or two, so it is kept in the benchmark's folder.
import { createHash } from 'node:crypto'
import { rmSync } from 'node:fs'
import { isHeaderLine, marked, Model, parseSam } from '../support/model.js'
import { remembered } from './inputs.js'
import { linesFrom, sh, writeGroups } from './shell.js'

/** Each rule of the benchmark in the model's terms. `score` rates one read. */
const RULES = {
  default: {},
  picard: { score: picardScore },
  NM: { score: ({ tag }) => -tag('NM') },
  qual: { score: ({ qual }) => qual.replace(/[!->]/g, '').length },
  duplex: { umiOf: ({ tag }) => tag('RX'), isDuplex: true },
  umi: { umiOf: ({ tag }) => tag('RX') },
}

/** The place on the flow cell breaks ties, so it is a fraction that never outweighs a quality. */
function picardScore({ qname, qual }) {
  const [tile, x, y] = qname.split(':').slice(-3).map(Number)
  const qualities = Array.from(Buffer.from(qual), (letter) => letter - 33)
  const sum = qualities.reduce((total, quality) => total + (quality >= 15 ? quality : 0), 0)
  return sum - ((tile * 2 ** 15 + x) * 2 ** 15 + y) / 2 ** 42
}

/** A command that prints the records of a file. */
export function recordsIn(path) {
  return path.endsWith('.sam') ? `grep -v ^@ ${path}` : `samtools view -@2 ${path}`
}

async function verdictsOn(input, { score, ...options }) {
  const model = new Model(score, options)
  for await (const line of linesFrom(`samtools view -h ${input}`)) model.add(line)
  return model.verdicts()
}

/** What a rule should make of an input. See `digestsOf`. */
export function expected(input, rule = 'default') {
  return remembered(`${input}.${rule}.expected`, async () =>
    digestsOf(input, (await verdictsOn(input, RULES[rule])).duplicates),
  )
}

/** The digests for marking, removing, --primary-only and Parquet's columns, and two counts of records. */
export async function digestsOf(input, duplicates) {
  let kept = 0
  const digests = await digestEach(recordsIn(input), (line, index) => {
    const isDuplicate = duplicates.has(index)
    if (!isDuplicate) kept++
    const text = marked(line, isDuplicate)
    const fields = text.split('\t', 11)
    return {
      mark: text,
      remove: isDuplicate ? undefined : text,
      primaryOnly: fields[1] & 0x904 ? marked(line, false) : text,
      columns: fields.toSpliced(6, 1).join('\t'),
    }
  })
  return { ...digests, flagged: duplicates.size, kept }
}

/** The digests for marking with `--pick top,n=2`, and with a ZS tag that holds the set's size. */
export function expectedOfSets(input) {
  return remembered(`${input}.sets.expected`, async () => {
    // With one UMI for all, the model's molecules are the sets. Each lists its records, best first.
    const { duplicates, molecules } = await verdictsOn(input, { umiOf: () => 'A' })
    const names = []
    for await (const name of linesFrom(`${recordsIn(input)} | cut -f 1`)) names.push(name)
    const sizes = new Uint32Array(names.length)
    const runnersUp = new Set()
    for (const { indexes } of molecules) {
      const templates = [...new Set(indexes.map((index) => names[index]))]
      for (const index of indexes) sizes[index] = templates.length
      if (!duplicates.has(indexes[0])) runnersUp.add(templates[1])
    }
    return digestEach(recordsIn(input), (line, index) => ({
      topTwo: marked(line, duplicates.has(index) && !runnersUp.has(names[index])),
      withSetSize: `${marked(line, duplicates.has(index))}\tZS:i:${sizes[index]}`,
    }))
  })
}

/** The digest of grouped input once it is marked, has mate tags, and has been through samtools sort. */
export function expectedFinalFile(input) {
  return remembered(`${input}.final-file.expected`, async () => {
    const { duplicates } = await verdictsOn(input, {})
    async function* lines() {
      let [index, template] = [0, []]
      for await (const line of linesFrom(`samtools view -h ${input}`)) {
        const isNewName = !template[0]?.startsWith(line.slice(0, line.indexOf('\t') + 1))
        if (isNewName) yield withMateTags(template.splice(0))
        if (isHeaderLine(line)) yield [line]
        else template.push(marked(line, duplicates.has(index++)))
      }
      yield withMateTags(template)
    }
    await writeGroups('marked.sam', lines())
    const digest = sh('samtools sort -@2 -u marked.sam | samtools view | md5sum').slice(0, 32)
    rmSync('marked.sam')
    return digest
  })
}

function withMateTags(lines) {
  const records = lines.map(parseSam)
  const isPrimary = ({ flag }) => !(flag & 0x900)
  return records.map((record, i) => {
    const mate = records.find((other) => isPrimary(other) && (other.flag ^ record.flag) & 0xc0)
    if (!mate) return lines[i]
    const line = lines[i].replace(/\tM[CQ]:[Zi]:[^\t]*/g, '')
    return mate.flag & 0x4 ? line : `${line}\tMQ:i:${mate.mapq}\tMC:Z:${mate.cigar}`
  })
}

/** `versionsOf` gives forms of a line by name, or `undefined` to leave it out. Each name gets a digest. */
async function digestEach(command, versionsOf) {
  const hashes = {}
  let index = 0
  for await (const line of linesFrom(command)) {
    for (const [name, text] of Object.entries(versionsOf(line, index++))) {
      hashes[name] ??= createHash('md5')
      if (text !== undefined) hashes[name].update(`${text}\n`)
    }
  }
  return Object.fromEntries(
    Object.entries(hashes).map(([name, hash]) => [name, hash.digest('hex')]),
  )
}
