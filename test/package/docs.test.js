import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { COMMANDS, ROOT } from '../support/commands.js'
import { needs, Workspace } from '../support/workspace.js'

const PAGES = readdirSync(join(ROOT, 'man')).filter((name) => name.endsWith('.md'))
const PEERS = /\b(bwa|jq|samtools|snakemake) /g

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const blocksOf = (text) =>
  Array.from(text.matchAll(/^```(sh|console|js|ts)\n([^]*?)^```/gm), ([, kind, code]) => ({
    kind,
    code,
  }))

async function runBlock(t, space, { kind, code }) {
  if (kind === 'sh') return t.resolves(space.out(code.replace('cd man/examples', '')), code)
  if (kind !== 'console') return space.write(/^\/\/ (\S+)/.exec(code)[1], code)
  const commands = code.match(/(?<=^\$ ).*/gm).join('\n')
  const { status, stdout } = await space.run(`set -e; exec 2>&1; ${commands}`)
  t.same({ status, stdout }, { status: 0, stdout: code.replace(/^\$ .*\n/gm, '') }, commands)
}

for (const path of ['README.md', ...PAGES.map((page) => `man/${page}`)]) {
  const blocks = blocksOf(read(path))
  const peers = new Set(
    blocks.flatMap(({ code }) => Array.from(code.matchAll(PEERS), ([, peer]) => peer)),
  )
  if (blocks.length === 0) continue
  t.test(
    `the examples of ${path}`,
    needs(...peers, ...(peers.has('snakemake') ? ['multiqc'] : [])),
    async (t) => {
      const space = new Workspace(t)
      space.env.HOME = space.folder
      cpSync(join(ROOT, 'man/examples'), space.folder, { recursive: true })
      await space.out(`mkdir node_modules; ln -s '${ROOT}' node_modules/sam-dedup`)
      for (const block of blocks) await runBlock(t, space, block)
    },
  )
}

t.test('each page lists the options of --help', async (t) => {
  const space = new Workspace(t)
  const optionsIn = (heads) =>
    heads.flatMap((head) => head.match(/(?<![\w-])--?[\w@][\w-]*/g)).sort()
  for (const command of COMMANDS) {
    const [section] = /^## OPTIONS[^]*?^## /m.exec(read(`man/${command}.1.md`))
    const help = await space.out(`${command} --help`)
    t.same(
      optionsIn(section.match(/^- `.*?`:/gm)),
      optionsIn(help.match(/^ {2}(-., | {4})--\S+/gm)),
      command,
    )
  }
})

t.test('every page that a doc or a message names exists', (t) => {
  const texts = [
    'README.md',
    'CONTRIBUTING.md',
    'dist/bundle/cli.cjs',
    ...PAGES.map((page) => `man/${page}`),
  ]
    .map(read)
    .join('\n')
  const named = Array.from(
    texts.matchAll(/\b(sam-[\w-]+)\((\d)\)/g),
    ([, name, section]) => `man/${name}.${section}.md`,
  )
  const linked = texts.match(/(?<=\]\()man\/[^)]+/g)
  t.same(
    [...named, ...linked].filter((path) => !existsSync(join(ROOT, path))),
    [],
  )
  t.end()
})

t.test('the roff passes mandoc, and loses no word', needs('mandoc'), async (t) => {
  const space = new Workspace(t)
  const letters = (text) => text.replace(/[^A-Za-z0-9]/g, '')
  for (const page of PAGES) {
    const roff = `'${join(ROOT, `dist/man/man${page.at(-4)}`, page.slice(0, -3))}'`
    t.equal((await space.run(`mandoc -Tlint -Werror ${roff}`)).stdout, '', page)
    const shown = letters(
      (await space.out(`mandoc -Tutf8 -Owidth=500 ${roff}`)).replace(/.[\b]/g, ''),
    )
    const lines = read(`man/${page}`)
      .split('\n')
      .slice(1)
      .filter((line) => !line.startsWith('```'))
    t.same(
      lines.filter((line) => !shown.includes(letters(line))),
      [],
      page,
    )
  }
})
