import t from 'tap'
import { nearest } from '../../dist/src/util/nearest.js'

const NAMES = ['mark', 'metrics', 'memory', 'tmp-dir', 'umi', 'umi-method', 'optical-distance']

t.test('a slip finds its name, and another word finds none', async (t) => {
  const expected = {
    makr: 'mark',
    metric: 'metrics',
    TMP_DIR: 'tmp-dir',
    tmpDir: 'tmp-dir',
    optical: 'optical-distance',
    uni: 'umi',
    umimethd: 'umi-method',
    verbose: undefined,
    m: undefined,
    '': undefined,
  }
  for (const [word, name] of Object.entries(expected)) t.equal(nearest(word, NAMES), name, word)
})
