// The words of a plan. test/slow/cli runs them.
import t from 'tap'
import { SAM_DEDUP } from '../../dist/src/cli/commands.js'
import { parseArguments, settingsOf } from '../../dist/src/cli/parse-arguments.js'
import { planOf } from '../../dist/src/cli/plan.js'
import { Workspace } from '../support/workspace.js'

const MIDDLE = 'annotate-5p | pair-group | dedup-key'

function plan(...args) {
  const typed = parseArguments(SAM_DEDUP, [...args, '--plan'])
  return planOf(typed, settingsOf(SAM_DEDUP, typed, args))
}

t.test('each option goes to its stage', async (t) => {
  t.equal(
    plan('a.bam', 'b.bam', '-uo', 'out', '--mark', '--unpaired=drop', '--tap', 'dedup-key=keys'),
    'sam-parse a.bam b.bam | annotate-5p | pair-group --unpaired drop | dedup-key | tee keys | ' +
      'pick-best --mark | sam-write -o out --uncompressed',
  )
})

t.test('an inline function is quoted', async (t) => {
  t.equal(
    plan('--score', "t => t.qname === 'a' ? 1 : 0"),
    `sam-parse | ${MIDDLE} | pick-best --score 't => t.qname === '\\''a'\\'' ? 1 : 0' | sam-write`,
  )
})

t.test('with --explain it ends at pick-best, unless there is an output', async (t) => {
  const explaining = `sam-parse | ${MIDDLE} | pick-best --explain a --explain chr1:5`
  t.equal(plan('--explain', 'a', '--explain', 'chr1:5'), explaining)
  t.equal(
    plan('--explain', 'a', '--explain', 'chr1:5', '-o', 'out'),
    `${explaining} -o - | sam-write -o out`,
  )
})

t.test('a plan is refused if a run would be, for harming a file that it reads', async (t) => {
  const names = ['in.bam', 'in.bam.bai', 'in.csi', 'y.bam.bai', 'z.bai', 'ref.fa', 'ref.fa.fai']
  const space = new Workspace(t, Object.fromEntries(names.map((name) => [name, ''])))
  const planIn = (line) =>
    plan(...line.split(' ').map((word) => (word.startsWith('-') ? word : space.path(word))))
  for (const [line, message] of [
    ['in.bam -o in.bam', /in\.bam is both the input and the output/],
    ['in.bam -o a.bam --stats a.bam', /is both the output and --stats/],
    ['in.bam --reference ref.fa --stats ref.fa.fai', /both the index of the reference and --stats/],
    ['in.bam --reference ref.fa -o ref.fa.gzi', /both the index of the reference and the output/],
    ['in.bam -o a.bam --index-file in.bam.bai', /both the index of .*in\.bam and --index-file/],
    ['in.bam --metrics in.csi', /both the index of .*in\.bam and --metrics/],
    ['y.bam.bai -o y.bam', /y\.bam\.bai is the input, but would be deleted/],
    ['in.bam --reference z.bai -o z.bam', /z\.bai is the reference, but would be deleted/],
  ]) {
    t.throws(() => planIn(line), message, line)
  }
  t.match(planIn('in.bam -o y.bam --write-index'), /^sam-parse /)
})
