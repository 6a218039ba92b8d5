// The bytes that a run writes, for tests that feed it one input in many forms.
import { gunzipSync } from 'node:zlib'
import { dedup } from 'sam-dedup'
import { QUIET } from './library.js'

export function outputsIn(space) {
  async function outputOf(input, name = 'out.sam', options = {}) {
    await dedup({ ...QUIET, input, output: space.path(name), noPg: true, threads: 0, ...options })
    return space.bytes(name)
  }
  return {
    outputOf,
    from: (content) => outputOf(space.write('in', content)),
    bamOf: async (lines) => gunzipSync(await outputOf(space.write('in', lines), 'out.bam')),
  }
}
