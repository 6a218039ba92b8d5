// Simulated reads that an aligner has really placed, held to the molecules that they came from.
import t from 'tap'
import { dedupLines } from '../../support/library.js'
import { expectedLines } from '../../support/model.js'
import { HEADER, namesOf, pair } from '../../support/sam.js'
import {
  ancientReads,
  FASTA,
  hiCReads,
  longReads,
  outcomeOf,
  PLATFORMS,
} from '../../support/simulate-ragged.js'
import { needs, Workspace } from '../../support/workspace.js'

async function aligned(t, reads, aligner) {
  const space = new Workspace(t, { 'ref.fa': FASTA, 'in.fq': reads })
  return { space, lines: await space.lines(`${aligner} ref.fa in.fq`) }
}

async function errorsWith(space, lines, options) {
  return outcomeOf(lines, (await dedupLines(space, lines, options)).lines)
}

async function keptByPairtools(space, lines) {
  space.write('in.sam', lines)
  const pairs = await space.lines(`printf 'chr1\\t1000000\\nchr2\\t100000\\n' > sizes
    pairtools parse -c sizes --drop-sam --walks-policy 5unique in.sam | pairtools sort --nproc 1 | pairtools dedup`)
  return pairs.filter((line) => !line.startsWith('#')).length
}

t.test('nanopore reads with adapters', needs('minimap2'), async (t) => {
  const reads = longReads(PLATFORMS['nanopore with adapters'], { molecules: 150 })
  const { space, lines } = await aligned(t, reads, 'minimap2 -ax map-ont')
  const options = { fullLength: true, tolerance: 50 }
  t.same((await dedupLines(space, lines, options)).lines, expectedLines(lines, options))
  const duplicates = reads.length - 150
  const { missed, lost } = await errorsWith(space, lines, options)
  t.ok(missed < 0.1 * duplicates && lost <= 1, `missed ${missed} of ${duplicates}, lost ${lost}`)
  t.ok((await errorsWith(space, lines, {})).missed > 0.9 * duplicates, 'exact keys miss nearly all')
})

t.test('nanopore amplicons with UMIs', needs('minimap2'), async (t) => {
  const reads = longReads(PLATFORMS['nanopore with adapters'], { molecules: 60, amplicons: 3 })
  const { space, lines } = await aligned(t, reads, 'minimap2 -yax map-ont')
  const options = { fullLength: true, tolerance: 100, umi: 'RX', umiIndels: true, umiDistance: 4 }
  const { missed, lost } = await errorsWith(space, lines, options)
  t.ok(missed <= 2 && lost === 0, `missed ${missed}, lost ${lost}`)
})

t.test('ancient DNA, merged and not', needs('bwa'), async (t) => {
  const reads = ancientReads({ molecules: 300, span: 16_500 })
  const { space, lines } = await aligned(t, reads, 'bwa index ref.fa; bwa mem -p')
  t.has(await errorsWith(space, lines, { fullLength: true }), { missed: 0, lost: 0 })
})

t.test('isolated Hi-C sets are those of pairtools', needs('bwa', 'pairtools'), async (t) => {
  const reads = hiCReads({ molecules: 1000 })
  const { space, lines } = await aligned(t, reads, 'bwa index ref.fa; bwa mem -5SP -p')
  const { stats } = await dedupLines(space, lines, { tolerance: 3 })
  t.ok(stats.joinedSets > 100)
  t.equal(stats.pairs - stats.duplicatePairs, await keptByPairtools(space, lines))
})

t.test('pairtools chains sets, as the manual says', needs('pairtools'), async (t) => {
  const space = new Workspace(t)
  const pairs = [100, 103, 106].flatMap((at) => pair(`at${at}`, { at }))
  const lines = [...HEADER, '@PG\tID:bwa\tPN:bwa', ...pairs]
  t.equal(await keptByPairtools(space, lines), 1)
  t.same(namesOf((await dedupLines(space, lines, { tolerance: 3 })).lines), ['at100', 'at106'])
})
