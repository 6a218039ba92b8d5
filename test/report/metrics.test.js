import { dedup } from 'sam-dedup'
import t from 'tap'
import { QUIET } from '../support/library.js'
import { HEADER, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

/** The lines of the metrics for 128 single reads, of which `duplicates` lie on the first. */
async function metricsOf(duplicates, options) {
  const reads = Array.from({ length: 128 }, (_, i) =>
    record(`r${i}`, 0, i > duplicates ? i + 1 : 1),
  )
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...reads] })
  const [input, output, metrics] = ['in.sam', 'out.sam', 'm.txt'].map((name) => space.path(name))
  await dedup({ ...QUIET, input, output, metrics, ...options })
  return space.read('m.txt').split('\n')
}

t.test("the table is on Picard's lines, also for a part of the input", async (t) => {
  for (const options of [{}, { head: 64 }]) {
    const lines = await metricsOf(1, options)
    t.match(lines.slice(4, 7), [/^$/, /^## METRICS CLASS/, /^LIBRARY\t/])
    t.equal(lines[3].startsWith('# INCOMPLETE'), 'head' in options)
  }
})

t.test('the rate is on line 8, and a tie is rounded down as htsjdk does', async (t) => {
  // What FormatUtil of htsjdk 3.0.4 prints for so many 128ths.
  const rates = { 1: '0.007812', 2: '0.015625', 3: '0.023437', 127: '0.992187' }
  for (const [duplicates, rate] of Object.entries(rates)) {
    t.equal((await metricsOf(Number(duplicates)))[7].split('\t')[8], rate)
  }
})
