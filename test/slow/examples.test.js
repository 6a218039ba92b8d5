// Runs the `sh` and `console` blocks of the README and the manual, with their `js` and `ts` files.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { needs, Workspace } from '../support/workspace.js'

const PAGES = readdirSync(join(ROOT, 'man')).filter((name) => name.endsWith('.md'))
const PEERS = /\b(bwa|jq|python3|samtools|snakemake) /g

// The README's examples run in a clone, on files that its reader is taken to have.
const README_FILES = `ln -s '${ROOT}/man' man
  samtools view -o in.bam sample.sam
  samtools collate -O in.bam | samtools fastq -1 r1.fq -2 r2.fq -0 /dev/null
  cp reference.fa ref.fa; bwa index ref.fa`

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const blocksOf = (text) =>
  Array.from(text.matchAll(/^```(sh|console|js|ts)\n([^]*?)^```/gm), ([, kind, code]) => ({
    kind,
    code,
  }))

/** A block's first line names its file. If man/examples has that file too, the two must agree. */
function writeFile(t, space, code) {
  const [, name, rest] = /^\/\/ (\S+)\n([^]*)/.exec(code)
  const shipped = `man/examples/${name}`
  if (existsSync(join(ROOT, shipped))) t.equal(rest, read(shipped), shipped)
  space.write(name, code)
}

async function runBlock(t, space, { kind, code }) {
  if (kind === 'sh') return t.resolves(space.out(code), code)
  if (kind !== 'console') return writeFile(t, space, code)
  const commands = code.match(/(?<=^\$ ).*/gm).join('\n')
  const { status, stdout } = await space.run(`set -e; exec 2>&1; ${commands}`)
  t.same({ status, stdout }, { status: 0, stdout: code.replace(/^\$ .*\n/gm, '') }, commands)
}

for (const path of ['README.md', ...PAGES.map((page) => `man/${page}`)]) {
  const blocks = blocksOf(read(path))
  if (path === 'README.md') blocks.unshift({ kind: 'sh', code: README_FILES })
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
      // npx must find its program here, and not ask a registry.
      Object.assign(space.env, { npm_config_offline: 'true', npm_config_update_notifier: 'false' })
      cpSync(join(ROOT, 'man/examples'), space.folder, { recursive: true })
      await space.out(`mkdir -p node_modules/.bin; ln -s '${ROOT}' node_modules/sam-dedup
        ln -s '${ROOT}/node_modules/through2' '${ROOT}/node_modules/zod' node_modules
        ln -s '${ROOT}/node_modules/.bin/jiti' node_modules/.bin`)
      for (const block of blocks) await runBlock(t, space, block)
    },
  )
}
