import t from 'tap'
import { COMMANDS } from '../support/commands.js'
import { needs, SAMPLE, Workspace } from '../support/workspace.js'

t.test('wrong usage gives status 2', async (t) => {
  const space = new Workspace(t)
  const mistakes = [
    ['sam-dedup --nope', /no option --nope/],
    ['pick-best a b', /expected one input, found 2/],
    ['sam-dedup -o', /-o needs a value/],
    ['sam-dedup --memory lots', /bad --memory "lots"/],
    ['sam-dedup --memory 512', /with its unit/],
    ['sam-dedup -@ x', /bad --threads/],
    ['sam-dedup -O vcf', /sam, bam, cram or parquet/],
    ['sam-dedup -O out.bam', /Name the output with -o/],
    ['sam-dedup -r', /removed unless you pass --mark/],
    ['sam-dedup -l 10', /bad --level/],
    ['sam-dedup --tap sam-write=x', /bad --tap/],
    ['pair-group --unpaired no', /keep or drop/],
    ['sam-parse --mark', /not an option of sam-parse.\nPass it to pick-best/],
  ]
  for (const [command, message] of mistakes) await space.refuses(command, message, 2)
})

t.test('the summary goes to standard error, unless --quiet', async (t) => {
  const space = new Workspace(t)
  const { stderr, stdout } = await space.run(`sam-dedup '${SAMPLE}' -o out.sam`)
  t.equal(stdout, '')
  t.match(
    stderr,
    /8 pairs, 3 duplicates\n.*1 lone read, 1 duplicate\n.*rate 41.18%\n.*set size.*\n +1 +3 #+\n +2 +1 #+\n +3 +1 #+\n$/,
  )
  t.has(await space.run(`sam-dedup '${SAMPLE}' -qo out.sam -@2 -Obam`), { status: 0, stderr: '' })
})

t.test('a terminal and no input bring the usage', needs('script'), async (t) => {
  const space = new Workspace(t)
  for (const command of COMMANDS) {
    t.match(await space.run(`script -qec ${command} /dev/null`), {
      status: 2,
      stdout: `Usage: ${command}`,
    })
  }
})

t.test('bash completes options', async (t) => {
  const space = new Workspace(t)
  const complete = (command, word) =>
    space.lines(`eval "$(${command} --completion)"; COMP_WORDS=(${command} ${word}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
      _${command}_yargs_completions; printf '%s\\n' "\${COMPREPLY[@]}"`)
  t.same(await complete('sam-dedup', '--ta'), ['--tag-duplicates', '--tap'])
  t.same(await complete('sam-write', '--o'), ['--output', '--output-format'])
  t.same(await complete('sam-dedup', '--score pic'), ['picard'])
  t.same(await complete('sam-dedup', `-o ''`), [], 'paths are left to the shell')
})
