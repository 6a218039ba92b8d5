// The product by way of its library, for tests that run it hundreds of times.
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { annotate5p, dedup, dedupKey, pairGroup, pickBest, samParse, samWrite } from 'sam-dedup'
import { linesOf } from './workspace.js'

export const QUIET = { onWarning: () => undefined }

export async function dedupLines(space, lines, options = {}) {
  const files = { input: space.write('in.sam', lines), output: space.path('out.sam') }
  const stats = await dedup({ ...QUIET, ...files, noPg: true, ...options })
  return { stats, lines: linesOf(space.read('out.sam')) }
}

/** The same through the six stage factories. */
export async function chainLines(
  space,
  lines,
  { unpaired, key, umi, ignorePosition, ...picking } = {},
) {
  await pipeline(
    samParse({ input: space.write('in.sam', lines) }),
    annotate5p(),
    pairGroup({ ...QUIET, unpaired }),
    dedupKey({ ...QUIET, key, umi, ignorePosition }),
    pickBest({ ...QUIET, ...picking }),
    samWrite({ output: space.path('out.sam'), noPg: true }),
  )
  return linesOf(space.read('out.sam'))
}

export function through(stage, objects) {
  return Readable.from(objects).pipe(stage).toArray()
}
