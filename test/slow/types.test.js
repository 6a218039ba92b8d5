import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { Workspace } from '../support/workspace.js'

t.test('the types check a program', async (t) => {
  const space = new Workspace(t, {
    'good.mts': `import { dedup, type Plugin } from 'sam-dedup'
      const plugin: Plugin = { score: (template) => template.reads[0].mapq }
      export const pairs: number = (await dedup({ input: 'in.bam', score: plugin, key: ['umi'] })).pairs
      await dedup({ score: (template) => template.reads.length })`,
    'bad.mts': `import type { Plugin } from 'sam-dedup'; export const plugin: Plugin = { score: (template) => template.qname }`,
  })
  const tsc = `'${join(ROOT, 'node_modules/.bin/tsc')}' --noEmit --strict --skipLibCheck --module nodenext`
  const { stdout } = await space.run(
    `mkdir node_modules; ln -s '${ROOT}' node_modules/sam-dedup; ${tsc} good.mts bad.mts`,
  )
  t.same(stdout.match(/^\w+\.mts/gm), ['bad.mts'], stdout)
})
