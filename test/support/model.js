// The rules of the manual, written for plainness and sharing nothing with src/. It works on SAM text.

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

  /** `score` rates one read. A template's score is the sum. */
  constructor(score = qualitySum) {
    this.#score = score
  }

  add(line) {
    if (line.startsWith('@RG')) {
      this.#libraries.set(/\tID:([^\t]*)/.exec(line)[1], /\tLB:([^\t]*)/.exec(line)?.[1])
    }
    if (isHeaderLine(line)) return
    const record = parseSam(line)
    const { flag, qname } = record
    const index = this.records++
    // A copy, since a slice would keep the whole line alive.
    const name = Buffer.from(
      `${record.tag('RG') ?? ''}\t${flag & 1 ? qname.replace(/(?<=.)\/[12]$/, '') : qname}`,
    ).toString()
    const library = this.#libraries.get(record.tag('RG'))
    if (!this.#byName.has(name)) this.#byName.set(name, { library, templates: [], followers: [] })
    const { templates, followers } = this.#byName.get(name)
    if (flag & 0x900 || (flag & 0xc1) === 0xc1) return void followers.push(index)

    const isMapped = !(flag & 0x4) && record.rname !== '*' && record.pos > 0 && record.cigar !== '*'
    const end = isMapped && {
      rname: record.rname,
      position: fivePrime(record),
      strand: flag & 0x10 ? '-' : '+',
    }
    const primary = { index, flag, end, score: this.#score(record) }
    const isMate = ([first, second]) =>
      !second && first.flag & flag & 1 && !(first.flag & flag & 0xc0)
    if (templates.some(isMate)) templates.find(isMate).push(primary)
    else templates.push([primary])
  }

  /** The indexes of the records of duplicates, those of templates with one primary, and the counts. */
  verdicts() {
    const counts = {
      records: this.records,
      pairs: 0,
      loneReads: 0,
      unmated: 0,
      duplicatePairs: 0,
      duplicateLoneReads: 0,
    }
    const [duplicates, unpaired, takenEnds, sets] = [new Set(), new Set(), new Set(), new Map()]
    for (const { library, templates, followers } of this.#byName.values()) {
      if (templates.length === 0) followers.forEach((index) => unpaired.add(index))
      templates.forEach((primaries, i) => {
        const indexes = [...primaries.map(({ index }) => index), ...(i === 0 ? followers : [])]
        if (primaries.length < 2) indexes.forEach((index) => unpaired.add(index))
        const reads = primaries.filter(({ end }) => end)
        if (reads.length === 0) return
        const ends = reads.map(({ end }) => `${end.rname}:${end.position}:${end.strand}`).sort()
        const isUnmated = primaries.length === 1 && (reads[0].flag & 0x9) === 0x1
        const kind = reads.length === 2 ? 'pairs' : isUnmated ? 'unmated' : 'loneReads'
        counts[kind]++
        if (kind !== 'loneReads') ends.forEach((end) => takenEnds.add(`${library} ${end}`))
        if (kind === 'unmated') return
        const key = `${library} ${ends.join()}`
        if (!sets.has(key)) sets.set(key, [])
        sets.get(key).push({ reads, indexes })
      })
    }
    for (const [key, set] of sets) {
      for (const { reads, indexes } of set.sort(bestFirst).slice(takenEnds.has(key) ? 0 : 1)) {
        counts[reads.length === 2 ? 'duplicatePairs' : 'duplicateLoneReads']++
        indexes.forEach((index) => duplicates.add(index))
      }
    }
    return { duplicates, unpaired, counts }
  }
}

function bestFirst({ reads: a }, { reads: b }) {
  const failed = (reads) => Number(reads.some(({ flag }) => flag & 0x200))
  const score = (reads) => reads.reduce((sum, read) => sum + read.score, 0)
  return failed(a) - failed(b) || score(b) - score(a) || a[0].index - b[0].index
}

export const marked = (line, isDuplicate) =>
  withFlag(line, (flag) => (isDuplicate ? flag | 0x400 : flag & ~0x400))

/** The lines that sam-dedup --no-pg should write for these. */
export function expectedLines(lines, { mark = false, score } = {}) {
  const { duplicates } = verdictsOf(lines, score)
  const records = lines
    .filter((line) => !isHeaderLine(line))
    .map((line, i) => marked(line, duplicates.has(i)))
  return [...lines.filter(isHeaderLine), ...records.filter((_, i) => mark || !duplicates.has(i))]
}

export function verdictsOf(lines, score) {
  const model = new Model(score)
  for (const line of lines) model.add(line)
  return model.verdicts()
}
