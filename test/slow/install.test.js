import t from 'tap'
import { chain, ROOT } from '../support/commands.js'
import { HEADER, namesOf, pair } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const skip = !process.env.TEST_INSTALL && 'needs the npm registry; set TEST_INSTALL=1'

const SOURCES = {
  'npm pack': `(cd source; ln -s '${ROOT}/node_modules' .; npm pack --pack-destination ..) >&2; echo ./*.tgz`,
  'a git URL': 'echo "git+file://$PWD/source"',
}

for (const [title, source] of Object.entries(SOURCES)) {
  t.test(`installed from ${title}`, { skip }, async (t) => {
    const space = new Workspace(t, {
      'package.json': '{}',
      'in.sam': [...HEADER, ...pair('a'), ...pair('bb')],
      'longest.ts': 'export default ({ qname }: { qname: string }): number => qname.length',
    })
    // Only what npm installs may be found.
    space.env.PATH = `${space.path('node_modules/.bin')}:${process.env.PATH}`
    // A copy of the working tree, since packing builds, and other tests are using dist/.
    await space.out(`mkdir source
      git -C '${ROOT}' ls-files -z --cached --others --exclude-standard | tar -C '${ROOT}' --null --ignore-failed-read -T - -c | tar -C source -x
      git -C source init -q; git -C source add -A; git -C source -c user.name=test -c user.email=test@localhost commit -qm test
      npm install --no-audit "$(${source})"; rm -rf source`)

    const plugin = '--score longest.ts'
    t.same(namesOf(await space.lines(`sam-dedup in.sam ${plugin}`)), ['bb'])
    t.same(namesOf(await space.lines(chain({ 'sam-parse': 'in.sam', 'pick-best': plugin }))), [
      'bb',
    ])
    t.equal(await space.out('sam-dedup in.sam -O parquet | tail -c 4'), 'PAR1')
    t.equal(
      await space.out(`node -e 'import("sam-dedup").then(({ dedup }) => console.log(dedup.name))'`),
      'dedup\n',
    )
    t.ok(space.list('node_modules/sam-dedup/dist/man/man1').includes('pick-best.1'))
  })
}
