// Inputs of the shapes that make duplicate markers run out of memory. Each takes a size, and gives
// SAM lines and the number of records that --mark must flag.

const HEADER = ['@SQ\tSN:chr1\tLN:2000000000']

function record(name, flag, { rname = 'chr1', pos, length = 100 }) {
  const read = `${'ACGT'.repeat(length / 4)}\t${'F'.repeat(length)}`
  return `${name}\t${flag}\t${rname}\t${pos}\t60\t${length}M\t=\t${pos}\t0\t${read}`
}

const nameOf = (i) => `A1:1:FC:1:1101:${(i * 7919) % 30_000}:${Math.floor(i / 30)}:${i}`

/** Every tenth pair is a copy of the one before it. */
const placeOf = (i) => 1 + i - Number(i % 10 === 9)
const copiesAmong = (pairs) => Math.floor(pairs / 10)

export const SHAPES = {
  'every mate far away': (pairs) => ({
    flagged: 2 * copiesAmong(pairs),
    *lines() {
      yield* HEADER
      // A prime stride visits every pair once, in no useful order.
      for (const [flag, stride] of [
        [99, 1_000_003],
        [147, 7_368_787],
      ]) {
        for (let n = 0; n < pairs; n++) {
          const i = (n * stride) % pairs
          yield record(nameOf(i), flag, { pos: placeOf(i) })
        }
      }
    },
  }),
  'one set of identical pairs': (pairs) => ({
    flagged: 2 * (pairs - 1),
    *lines() {
      yield* HEADER
      for (const flag of [99, 147]) {
        for (let i = 0; i < pairs; i++) yield record(nameOf(i), flag, { pos: flag })
      }
    },
  }),
  'mostly secondary alignments': (pairs) => ({
    flagged: 40 * copiesAmong(pairs),
    *lines() {
      yield* HEADER
      for (const flag of [...Array(19).fill(355), 99, 147, ...Array(19).fill(403)]) {
        for (let i = 0; i < pairs; i++) yield record(nameOf(i), flag, { pos: placeOf(i) })
      }
    },
  }),
  'many contigs': (contigs) => ({
    flagged: 2 * copiesAmong(contigs),
    *lines() {
      for (let i = 1; i <= contigs; i++) yield `@SQ\tSN:scaffold_${i}\tLN:1000`
      for (let i = 0; i < contigs; i++) {
        for (const flag of [99, 147]) {
          yield record(nameOf(i), flag, { rname: `scaffold_${placeOf(i)}`, pos: flag })
        }
      }
    },
  }),
  'reads of 2 million bases': (pairs) => ({
    flagged: 2 * copiesAmong(pairs),
    *lines() {
      yield* HEADER
      for (const flag of [99, 147]) {
        for (let i = 0; i < pairs; i++) {
          yield record(nameOf(i), flag, { pos: placeOf(i), length: 2_000_000 })
        }
      }
    },
  }),
}
