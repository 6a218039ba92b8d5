// The lint rule for imports, tried on small trees that break it.
import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { Workspace } from '../support/workspace.js'

const DEPCRUISE = `'${join(ROOT, 'node_modules/.bin/depcruise')}' --config '${join(ROOT, '.dependency-cruiser.cjs')}'`

/** Lints files that each import a type from one other. */
function lint(t, imports) {
  const files = { 'tsconfig.json': '{}' }
  for (const [from, to] of imports) {
    const up = '../'.repeat(from.split('/').length - 1)
    files[`${to}.ts`] ??= 'export type T = 0'
    files[`${from}.ts`] = `import type { T as U } from '${up}${to}.js'\nexport type T = U`
  }
  return new Workspace(t, files).run(`mkdir -p plugins; ${DEPCRUISE} src plugins`)
}

t.test('imports that point down pass', async (t) => {
  const imports = [
    ['src/stages/a', 'src/phases/write/b'],
    ['src/phases/write/b', 'src/run/c'],
    ['plugins/d', 'src/model/plugin'],
  ]
  t.has(await lint(t, imports), { status: 0 })
})

t.test('each kind of wrong import fails', async (t) => {
  const wrong = [
    ['points-upward', 'src/model/a', 'src/stages/b'],
    ['points-upward', 'src/run/c', 'src/phases/write/d'],
    ['points-upward', 'src/stages/e', 'src/pipeline/index'],
    ['built-in-uses-internals', 'plugins/f', 'src/util/g'],
    ['circle', 'src/io/h', 'src/io/i'],
  ]
  const imports = [...wrong.map(([, from, to]) => [from, to]), ['src/io/i', 'src/io/h']]
  const { status, stdout } = await lint(t, imports)
  t.not(status, 0)
  for (const [rule, from] of wrong) t.match(stdout, `${rule}: ${from}.ts`)
})
