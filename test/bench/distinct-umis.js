// One position with very many UMIs, each on one read. The model compares all pairs, so this has its own.
import { seededRandom } from '../support/random.js'

const LENGTH = 12
const SEQUENCE = 'ACGTTGCAAC'.repeat(5)

/** Each is a number with two bits for a base. */
export function distinctUmis(count) {
  const random = seededRandom(1)
  const umis = new Set()
  while (umis.size < count) umis.add(random.below(4 ** LENGTH))
  return [...umis]
}

export function* linesWith(umis) {
  yield '@SQ\tSN:chr1\tLN:1000'
  const fields = `0\tchr1\t100\t60\t50M\t*\t0\t0\t${SEQUENCE}\t${'F'.repeat(50)}`
  for (const [i, umi] of umis.entries()) {
    const bases = Array.from({ length: LENGTH }, (_, at) => 'ACGT'[(umi >> (2 * at)) & 3])
    yield `r${i}\t${fields}\tRX:Z:${bases.join('')}`
  }
}

/** Counts and scores are all equal, so a molecule is all that single changes link, and its first read survives. */
export function duplicatesAmong(umis) {
  const free = new Set(umis)
  const duplicates = new Set()
  for (const [index, umi] of umis.entries()) {
    if (!free.delete(umi)) {
      duplicates.add(index)
      continue
    }
    const molecule = [umi]
    for (const member of molecule) {
      molecule.push(...neighboursOf(member).filter((neighbour) => free.delete(neighbour)))
    }
  }
  return duplicates
}

function neighboursOf(umi) {
  return Array.from({ length: LENGTH }).flatMap((_, at) =>
    [1, 2, 3].map((change) => umi ^ (change << (2 * at))),
  )
}
