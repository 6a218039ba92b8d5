// A long standard input is read by a thread of its own, which takes over after 16 MB.
import fc from 'fast-check'
import t from 'tap'
import { SharedRing } from '../../../dist/src/io/shared-ring.js'
import { simulate } from '../../bench/simulate.js'
import { expectedLines } from '../../support/model.js'
import { sameText } from '../../support/same-text.js'
import { textOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 70_000 })]

t.test('the ring gives back the bytes that it was given', async (t) => {
  const source = Buffer.from(Uint32Array.from({ length: 5_000_000 }, (_, at) => at).buffer)
  const size = fc.integer({ min: 20_000, max: 3_000_000 })
  const isCopied = (steps) => {
    const writer = new SharedRing()
    const reader = new SharedRing(writer.memory)
    const copy = Buffer.alloc(source.length)
    for (let step = 0, given = 0, taken = 0; taken < source.length; step++) {
      const [most, wanted] = steps[step % steps.length]
      // A full ring would block this thread.
      if (writer.held < 7 * 2 ** 20) {
        const count = source.copy(writer.room(), 0, given, given + most)
        writer.add(count)
        given += count
      }
      taken += reader.take(copy.subarray(taken, taken + wanted))
    }
    return copy.equals(source)
  }
  const steps = fc.array(fc.tuple(size, size), { minLength: 1 })
  t.doesNotThrow(() => fc.assert(fc.property(steps, isCopied), { seed: 1, numRuns: 20 }))
})

t.test('a long pipe', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  t.ok(space.bytes('in.sam').length > 28e6)

  const pausing = '{ head -c 22000000 in.sam; sleep 0.3; tail -c +22000001 in.sam; }'
  const output = await space.out(`${pausing} | sam-dedup -q --no-pg`)
  sameText(t, output, textOf(expectedLines(LINES)), 'arrives whole')

  const line = new RegExp(`line ${LINES.length + 1}\\b`)
  await space.refuses('{ cat in.sam; echo bad; cat in.sam; } | sam-parse > /dev/null', line)
  const cut = await space.run('cat in.sam | sam-parse | head -c 30000000 | wc -c')
  t.has(cut, { stdout: '30000000\n', stderr: '' }, 'ends quietly when its reader does')
})
