// The rules of the manual, written for plainness and sharing nothing with src/. It works on SAM text.
import { naiveMolecules } from './molecules.js'
import { joinNearSets } from './ragged-ends.js'

export const isHeaderLine = (line) => line.startsWith('@')

export const qualitySum = ({ qual }) =>
  qual === '*' ? 0 : Buffer.from(qual).reduce((sum, letter) => sum + letter - 33, 0)

export function parseSam(line) {
  const [qname, flag, rname, pos, mapq, cigar, rnext, pnext, tlen, seq, qual, ...tags] =
    line.split('\t')
  const tag = (name) => tags.find((field) => field.startsWith(`${name}:`))?.slice(5)
  return {
    qname,
    flag: +flag,
    rname,
    pos: +pos,
    mapq: +mapq,
    cigar,
    rnext,
    pnext: +pnext,
    tlen: +tlen,
    seq,
    qual,
    tag,
  }
}

export function withFlag(line, edit) {
  return line.replace(/\t(\d+)\t/, (_, flag) => `\t${edit(Number(flag))}\t`)
}

export function fivePrime({ flag, pos, cigar }) {
  const sum = (text) => (text.match(/\d+/g) ?? []).reduce((total, length) => total + +length, 0)
  if (!(flag & 0x10)) return pos - sum(/^(\d+[SH])*/.exec(cigar)[0])
  return pos + sum(cigar.replace(/\d+[ISHP]/g, '')) + sum(/(\d+[SH])*$/.exec(cigar)[0]) - 1
}

export class Model {
  records = 0
  #libraries = new Map()
  #byName = new Map()
  #score
  #options

  /**
   * `score` rates one read. A template's score is the sum. `umiOf` and `keyOf` take its first read,
   * and give nothing if it has no UMI, or is to be in no set. The rest are as the commands' options.
   */
  constructor(score = qualitySum, options = {}) {
    this.#score = score
    this.#options = options
  }

  add(line) {
    if (line.startsWith('@RG')) {
      this.#libraries.set(/\tID:([^\t]*)/.exec(line)[1], /\tLB:([^\t]*)/.exec(line)?.[1])
    }
    if (isHeaderLine(line)) return
    const record = parseSam(line)
    const { flag, qname, rname, pos, rnext, pnext } = record
    const index = this.records++
    const name = copied(
      `${record.tag('RG') ?? ''}\t${flag & 1 ? qname.replace(/(?<=.)\/[12]$/, '') : qname}`,
    )
    const library = this.#libraries.get(record.tag('RG'))
    if (!this.#byName.has(name)) this.#byName.set(name, { library, primaries: [], followers: [] })
    const { primaries, followers } = this.#byName.get(name)
    if (flag & 0x900 || (flag & 0xc1) === 0xc1) return void followers.push(index)

    const isMapped = !(flag & 0x4) && rname !== '*' && pos > 0 && record.cigar !== '*'
    const end = isMapped && {
      rname: copied(rname),
      position: fivePrime(record),
      strand: flag & 0x10 ? '-' : '+',
    }
    const places = [`${rname}:${pos}`, `${rnext === '=' ? rname : rnext}:${pnext}`]
    const { umiOf, keyOf } = this.#options
    primaries.push({
      index,
      flag,
      namesMate: rnext !== '*',
      end,
      otherEnd: isMapped && !(flag & 1) && this.#options.fullLength && otherEndOf(record),
      score: this.#score(record, index),
      places:
        rnext === '*' || pnext === 0 ? '' : copied(`${flag & 0x80 ? places.reverse() : places}`),
      umi: umiOf && copied(calledUmi(umiOf(record))),
      key: keyOf ? copied(keyOf(record)) : '',
    })
  }

  /**
   * The indexes of the records of duplicates, of templates with one primary, and of each molecule; and the
   * counts. For a molecule of lone reads, `lostTo` has a record of each pair or unmated read that shares its end.
   */
  verdicts() {
    const { umiOf, isDuplex, ignorePosition, tolerance = 0 } = this.#options
    const counts = {
      records: this.records,
      pairs: 0,
      loneReads: 0,
      unmated: 0,
      duplicatePairs: 0,
      duplicateLoneReads: 0,
      sets: 0,
      tiedSets: 0,
    }
    const [duplicates, unpaired, takenEnds, sets, molecules] = [
      new Set(),
      new Set(),
      new Map(),
      new Map(),
      [],
    ]
    for (const { library, primaries: all, followers } of this.#byName.values()) {
      if (all.length === 0) followers.forEach((index) => unpaired.add(index))
      paired(all).forEach((primaries, i) => {
        const indexes = [...primaries.map(({ index }) => index), ...(i === 0 ? followers : [])]
        if (primaries.length < 2) indexes.forEach((index) => unpaired.add(index))
        const reads = primaries.filter(({ end }) => end)
        if (reads.length === 0) return
        const claimsMate = (reads[0].flag & 0x9) === 0x1 && reads[0].namesMate
        const isUnmated = primaries.length === 1 && claimsMate
        const kind = reads.length === 2 ? 'pairs' : isUnmated ? 'unmated' : 'loneReads'
        counts[kind]++
        let { umi } = reads[0]
        if (reads[0].key === undefined || (umiOf && umi === undefined)) return
        if (isDuplex && isStrandB(reads)) umi = umi.split('-').reverse().join('-')
        const ends = ignorePosition
          ? []
          : reads.flatMap(({ end, otherEnd }) => (otherEnd ? [end, otherEnd] : end)).sort(byEnd)
        const keyOf = (...some) => JSON.stringify([library, reads[0].key, some])
        if (kind !== 'loneReads') {
          for (const end of ends.map((one) => `${keyOf(one)} ${umi}`)) {
            takenEnds.set(end, [...(takenEnds.get(end) ?? []), reads[0].index])
          }
        }
        if (kind === 'unmated') return
        const key = keyOf(...ends)
        if (!sets.has(key)) sets.set(key, [])
        sets.get(key).push({ reads, indexes, umi })
      })
    }
    const joined =
      tolerance > 0 ? joinNearSets(sets, tolerance) : [...sets.keys()].map((key) => [key])
    if (tolerance > 0) counts.joinedSets = sets.size - joined.length
    for (const keys of joined) {
      const set = keys.flatMap((key) => sets.get(key))
      for (const molecule of umiOf ? split(set, this.#options) : [set]) {
        const lostTo = molecule.flatMap(({ umi }) =>
          keys.flatMap((key) => takenEnds.get(`${key} ${umi}`) ?? []),
        )
        const isBeaten = lostTo.length > 0
        const [best, second] = molecule.sort(
          (a, b) => merit(b, a) || a.reads[0].index - b.reads[0].index,
        )
        if (second) counts.sets++
        if (second && !isBeaten && merit(best, second) === 0) counts.tiedSets++
        if (umiOf) {
          // A lone read that loses is in the molecule of whatever it lost to.
          molecules.push({ indexes: molecule.flatMap(({ indexes }) => indexes), lostTo })
        }
        for (const { reads, indexes } of molecule.slice(isBeaten ? 0 : 1)) {
          counts[reads.length === 2 ? 'duplicatePairs' : 'duplicateLoneReads']++
          indexes.forEach((index) => duplicates.add(index))
        }
      }
    }
    return { duplicates, unpaired, molecules, counts }
  }
}

/** The end that a mate would have, if it read the same bases from the other side. */
function otherEndOf(record) {
  const flag = record.flag ^ 0x10
  const position = fivePrime({ ...record, flag })
  return { rname: copied(record.rname), position, strand: flag & 0x10 ? '-' : '+' }
}

function byEnd(a, b) {
  if (a.rname !== b.rname) return a.rname < b.rname ? -1 : 1
  return a.position - b.position || a.strand.charCodeAt(0) - b.strand.charCodeAt(0)
}

/** Bases are read in upper case, and a UMI of N alone is none. */
const calledUmi = (umi) =>
  /^[N-]*$/i.test(umi ?? '')
    ? undefined
    : umi.replace(/^[acgtn-]+$/i, (bases) => bases.toUpperCase())

/** A slice would keep the whole line alive. */
const copied = (text) => text && Buffer.from(text).toString()

/** The primaries of one name as templates: first those that point at each other, then the rest. */
function paired(primaries) {
  const pairUp = (records, agree) => {
    const templates = []
    for (const record of records) {
      const open = templates.find(
        ([first, second]) =>
          !second &&
          first.flag & record.flag & 1 &&
          !(first.flag & record.flag & 0xc0) &&
          agree(first, record),
      )
      if (open) open.push(record)
      else templates.push([record])
    }
    return templates
  }
  const byPlace = pairUp(primaries, (a, b) => a.places === b.places)
  const rest = pairUp(byPlace.filter(({ length }) => length === 1).flat(), () => true)
  return [...byPlace.filter(({ length }) => length === 2), ...rest].sort(
    ([a], [b]) => a.index - b.index,
  )
}

function isStrandB(reads) {
  const one = reads.find(({ flag }) => !(flag & 0x80))?.end
  const two = reads.find(({ flag }) => flag & 0x80)?.end
  if (!one || !two) return one ? one.strand === '-' : two.strand === '+'
  if (one.rname !== two.rname) return one.rname > two.rname
  return one.position === two.position ? one.strand > two.strand : one.position > two.position
}

function split(set, options) {
  const { starts, counts } = naiveMolecules(
    set.map(({ umi }) => umi),
    options,
  )
  const molecules = new Map([...starts.values()].map((start) => [start, []]))
  for (const one of set) {
    molecules.get(starts.get(one.umi)).push({ ...one, umiCount: counts.get(one.umi) })
  }
  return [...molecules.values()]
}

/** Positive if `a` is the better. */
function merit(a, b) {
  const failed = ({ reads }) => Number(reads.some(({ flag }) => flag & 0x200))
  const score = ({ reads }) => reads.reduce((sum, read) => sum + read.score, 0)
  return failed(b) - failed(a) || a.umiCount - b.umiCount || score(a) - score(b)
}

export const marked = (line, isDuplicate) =>
  withFlag(line, (flag) => (isDuplicate ? flag | 0x400 : flag & ~0x400))

/** The lines that sam-dedup --no-pg should write for these. */
export function expectedLines(lines, { mark = false, score, ...options } = {}) {
  const { duplicates } = verdictsOf(lines, score, options)
  const records = lines
    .filter((line) => !isHeaderLine(line))
    .map((line, i) => marked(line, duplicates.has(i)))
  return [...lines.filter(isHeaderLine), ...records.filter((_, i) => mark || !duplicates.has(i))]
}

export function verdictsOf(lines, score, options) {
  const model = new Model(score, options)
  for (const line of lines) model.add(line)
  return model.verdicts()
}
