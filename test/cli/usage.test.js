import t from 'tap'
import { commandNamed, SAM_DEDUP } from '../../dist/src/cli/commands.js'
import { parseArguments, settingsOf } from '../../dist/src/cli/parse-arguments.js'
import { Workspace } from '../support/workspace.js'

/** The settings that a command line comes to, without running it. */
function settingsFor(line, warn = () => undefined) {
  const [name, ...args] = line.split(' ')
  const command = commandNamed(name)
  return settingsOf(command, parseArguments(command, args, warn), args)
}

t.test('wrong usage is named, with what to do', async (t) => {
  const mistakes = [
    ['sam-dedup --verbose', /no option --verbose.\nSee sam-dedup --help/],
    ['sam-dedup --makr', /no option --makr.\nThe nearest is --mark/],
    ['sam-dedup --TMP_DIR x', /The nearest is --tmp-dir/],
    ['sam-dedup -output x', /no option -output.\nThe nearest is --output/],
    ['sam-dedup -qz', /no option -z/],
    ['pick-best a b', /expected one input, found 2/],
    ['sam-dedup -o', /-o needs a value/],
    ['sam-dedup -qo', /-o needs a value/],
    ['sam-dedup --mark=false', /--mark takes no value/],
    ['sam-dedup --memory lots', /bad --memory "lots"/],
    ['sam-dedup --memory 512', /with its unit/],
    ['sam-dedup -@ x', /bad --threads/],
    ['sam-dedup -O vcf', /sam, bam, cram or parquet/],
    ['sam-dedup -O out.bam', /Name the output with -o/],
    ['sam-dedup -r', /removed unless you pass --mark/],
    ['sam-dedup --pixel-pattern (\\d+):(\\d+)', /three groups, for tile, x and y/],
    ['sam-dedup --pixel-pattern ([[:digit:]]+):(.+):(.+)', /JavaScript's syntax, such as \[0-9\]/],
    ['sam-dedup -l 10', /bad --level/],
    ['sam-dedup --tap sam-write=x', /bad --tap/],
    ['pair-group --unpaired no', /keep or drop/],
    ['sam-parse --mark', /not an option of sam-parse.\nPass it to pick-best\./],
    ['annotate-5p -qu', /-u is not an option of annotate-5p.\nPass it to sam-write\./],
    ['pick-best --tap x=y', /Pass it to sam-dedup\./],
  ]
  for (const [line, message] of mistakes) t.throws(() => settingsFor(line), message, line)
  await new Workspace(t).refuses('sam-dedup --verbose', /no option --verbose/, 2)
})

t.test('the habits of other tools are answered with our options', async (t) => {
  const habits = [
    ['--remove-duplicates', /removed unless you pass --mark/],
    ['--removeDups', /removed unless you pass --mark/],
    ['-T scratch', /--tmp-dir DIR/],
    ['--tmpdir=scratch', /--tmp-dir DIR/],
    ['--ignoreUnmated', /Leave it out/],
    ['--index', /--write-index/],
    ['--addMateTags', /--mate-tags/],
    ['--maxReadLength 900', /Leave it out/],
    ['--minClipSize 20', /samblaster --acceptDupMarks/],
    ['-d 2500', /--optical-distance/],
    ['-qS', /no option -S.\nLeave it out/],
    ['--no-PG', /--no-pg/],
    ['--barcode-tag RX', /--key tag,name=TAG/],
  ]
  for (const [words, message] of habits) {
    t.throws(() => settingsFor(`sam-dedup in.bam ${words}`), message, words)
  }
})

t.test("an option of Picard's points to its form of the command", async (t) => {
  const lines = [
    'I=in.bam O=out.bam',
    'in.bam REMOVE_DUPLICATES=true',
    '-I in.bam -O out.bam',
    '--INPUT in.bam',
    'in.bam -M metrics.txt',
    'in.bam -ASO coordinate',
    'in.bam --VALIDATION_STRINGENCY SILENT',
    '-Xmx4g in.bam',
    '--java-options -Xmx4g',
    '-q MarkDuplicates I=in.bam',
  ]
  for (const line of lines) {
    t.throws(() => settingsFor(`sam-dedup ${line}`), /with sam-dedup MarkDuplicates/, line)
  }
})

t.test('a region after the file points to --region, unless a file has that name', async (t) => {
  for (const command of ['sam-dedup', 'sam-parse']) {
    for (const region of ['chr1:100-200', 'scaffold_7:1,000', 'chrX', '2']) {
      const advice = `${command} in.bam --region ${region}`
      t.throws(() => settingsFor(`${command} in.bam ${region}`), new RegExp(advice), advice)
    }
  }
  process.chdir(new Workspace(t, { 'chr1:100-200': '', 'I=x': '' }).folder)
  t.same(settingsFor('sam-dedup I=x chr1:100-200').input, ['I=x', 'chr1:100-200'])
})

t.test('letters cluster as they do for samtools', async (t) => {
  const values = { threads: 4, level: 4, output: '4', outputFormat: 'bam', excludeFlags: [4] }
  const valued = SAM_DEDUP.options.filter(({ letter, value }) => letter && value)
  t.same(valued.map(({ key }) => key).sort(), Object.keys(values).sort())
  for (const { key, letter } of valued) {
    for (const flags of ['', 'u', 'q', 'uq', 'qu']) {
      for (const gap of ['', ' ', '=']) {
        const line = `sam-dedup -${flags}${letter}${gap}${values[key]} in.bam`
        const expected = { uncompressed: flags.includes('u'), quiet: flags.includes('q') }
        t.has(settingsFor(line), { ...expected, [key]: values[key], input: ['in.bam'] }, line)
      }
    }
  }
  t.has(settingsFor('sam-dedup -qo-u'), { output: '-u', uncompressed: false })
  t.has(settingsFor('sam-dedup -- -u@4'), { input: ['-u@4'], uncompressed: false })
})

t.test('sam-dedup and sam-parse take several inputs', async (t) => {
  t.same(settingsFor('sam-dedup a --mark b').input, ['a', 'b'])
  t.same(settingsFor('sam-parse a b c').input, ['a', 'b', 'c'])
})

t.test('a repeated --score means the last, and says so', async (t) => {
  const warnings = []
  const warn = (message) => warnings.push(message)
  settingsFor('sam-dedup --score mapq', warn)
  t.same(warnings, [])
  t.equal(settingsFor('pick-best --score mapq --score picard', warn).score, 'picard')
  t.match(warnings, [/last --score.*--tie-break/])
})

t.test("samtools' -q 30 is answered with the filter on MAPQ", async (t) => {
  for (const words of ['in.bam -q 30', '-q 30 in.bam', 'in.bam -q30', '-uq 30']) {
    t.throws(() => settingsFor(`sam-dedup ${words}`), /--filter mapq,min=30/, words)
  }
})
