// Rule 18 of the manual, written for plainness and sharing nothing with plugins/. A template is
// { reads, umiStrand }, and a read is what parseSam returns.

const either = (x, y) => x + y - (4 * x * y) / 3
const NO_CALL = { base: 'N', quality: 2 }

const operationsOf = ({ cigar }) =>
  Array.from(cigar.matchAll(/(\d+)(\D)/g), ([, length, kind]) => ({ length: +length, kind }))

/** A name for the column of each base of a read, and the read's gaps. */
export function walk(read) {
  const [columns, gaps] = [[], []]
  let at = read.pos
  for (const { length, kind } of operationsOf(read)) {
    const from = kind === 'S' && columns.length === 0 ? at - length : at
    if ('IDN'.includes(kind)) gaps.push(`${read.rname}:${at}:${length}${kind}`)
    for (let i = 0; i < length; i++) {
      if ('M=X'.includes(kind)) columns.push(`${read.rname}:${at + i}`)
      if (kind === 'I') columns.push(`${read.rname}:${at}:inserted ${i}`)
      if (kind === 'S') columns.push(`${read.rname}:${from + i}:clipped`)
    }
    if ('M=XDN'.includes(kind)) at += length
  }
  return { columns, gaps }
}

function survivorOf(templates) {
  const gaps = templates.map(({ reads }) => new Set(reads.flatMap((read) => walk(read).gaps)))
  const texts = gaps.map((set) => [...set].sort().join())
  const count = (i) => texts.filter((text) => text === texts[i]).length
  const [best] = [...templates.keys()].sort(
    (i, j) => count(j) - count(i) || gaps[i].size - gaps[j].size || i - j,
  )
  return templates[best]
}

function votesOf({ reads }, minQuality) {
  const votes = new Map()
  for (const read of reads.filter(({ seq }) => seq !== '*')) {
    walk(read).columns.forEach((column, i) => {
      const own = {
        base: read.seq[i].toUpperCase(),
        quality: read.qual === '*' ? 20 : read.qual.charCodeAt(i) - 33,
      }
      votes.set(column, votes.has(column) ? merged(own, votes.get(column)) : own)
    })
  }
  return new Map([...votes].filter(([, v]) => 'ACGT'.includes(v.base) && v.quality >= minQuality))
}

function merged(a, b) {
  if (a.base === b.base) return { base: a.base, quality: Math.min(a.quality + b.quality, 93) }
  if (a.quality === b.quality) return NO_CALL
  return { base: (a.quality > b.quality ? a : b).base, quality: Math.abs(a.quality - b.quality) }
}

function called(votes) {
  const likelihoodOf = (base) =>
    votes.reduce((product, vote) => {
      const error = either(10 ** (-vote.quality / 10), 1e-4)
      return product * (vote.base === base ? 1 - error : error / 3)
    }, 1)
  const [best, ...others] = [...'ACGT']
    .map((base) => ({ base, likelihood: likelihoodOf(base) }))
    .sort((a, b) => b.likelihood - a.likelihood)
  if (others[0].likelihood > best.likelihood * (1 - 1e-9)) return NO_CALL
  const rest = others.reduce((sum, { likelihood }) => sum + likelihood, 0)
  const error = either(10 ** -4.5, rest / (rest + best.likelihood))
  return { base: best.base, quality: Math.max(2, Math.floor(-10 * Math.log10(error) + 0.001)) }
}

/** The survivor and the `seq`, `qual` and depth tags of its reads, or null. Best first. */
export function naiveConsensus(templates, { min = 1, perStrand = 0, minQuality = 10 } = {}) {
  const isDuplex = templates[0].umiStrand !== undefined
  const strands = [...'AB'].map((strand) =>
    templates
      .filter(({ umiStrand = 'A' }) => umiStrand === strand)
      .map((template) => votesOf(template, minQuality)),
  )
  if (templates.length < min) return null
  if (isDuplex && strands.some(({ length }) => length < perStrand)) return null

  const survivor = survivorOf(templates)
  const reads = survivor.reads.map((read) => {
    if (read.seq === '*') return { seq: '*', qual: '*', tags: {} }
    const columns = walk(read).columns.map((column) => {
      const [a, b] = strands.map((all) => all.flatMap((votes) => votes.get(column) ?? []))
      let call = called([...a, ...b])
      if (strands.every(({ length }) => length > 0)) {
        const [ofA, ofB] = [called(a), called(b)]
        call = ofA.base === ofB.base && ofA.base !== 'N' ? merged(ofA, ofB) : NO_CALL
      }
      return { ...call, a: a.length, b: b.length, votes: [...a, ...b] }
    })
    const depths = columns.map(({ votes }) => votes.length)
    const against = columns.flatMap(({ base, votes }) => votes.map((vote) => vote.base !== base))
    return {
      seq: columns.map(({ base }) => base).join(''),
      qual: columns.map(({ quality }) => String.fromCharCode(33 + quality)).join(''),
      tags: {
        cD: Math.max(...depths),
        cM: Math.min(...depths),
        cE: against.filter(Boolean).length / (against.length || 1),
        ...(isDuplex && {
          aD: Math.max(...columns.map(({ a }) => a)),
          bD: Math.max(...columns.map(({ b }) => b)),
        }),
      },
    }
  })
  return { survivor, reads }
}

/** MD and NM of a read, from the bases of its reference. */
export function naiveMismatches(read, bases) {
  let [at, offset, text, NM] = [read.pos - 1, 0, '', 0]
  for (const { length, kind } of operationsOf(read)) {
    if (kind === 'D') text += `<^${bases.substr(at, length)}>`
    if ('ID'.includes(kind)) NM += length
    for (let i = 0; 'M=X'.includes(kind) && i < length; i++) {
      const isMatch = bases[at + i] === read.seq[offset + i] && bases[at + i] !== 'N'
      text += isMatch ? '.' : `<${bases[at + i]}>`
      if (!isMatch) NM++
    }
    if ('M=XDN'.includes(kind)) at += length
    if ('M=XIS'.includes(kind)) offset += length
  }
  const parts = text.split(/[<>]/)
  return { MD: parts.map((part, i) => (i % 2 ? part : part.length)).join(''), NM }
}
