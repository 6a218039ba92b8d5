import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { subset } from 'semver'
import t from 'tap'
import { ROOT } from '../support/commands.js'

const read = (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'))

t.test('every dependency runs on every Node that `engines` allows', async (t) => {
  const ours = read('package.json').engines.node
  const limited = Object.entries(read('package-lock.json').packages).filter(
    ([path, { dev, engines }]) => path !== '' && !dev && engines?.node,
  )
  t.ok(limited.length > 0)
  for (const [path, { engines }] of limited) {
    t.ok(subset(ours, engines.node), `${path} needs ${engines.node}`)
  }
})
