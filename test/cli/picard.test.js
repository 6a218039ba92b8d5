// The translation of Picard's command line. test/slow/peers holds its results to Picard itself.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { PICARD_OPTIONS } from '../../dist/src/cli/picard/picard-options.js'
import { isPicardCommand, translate } from '../../dist/src/cli/picard/translate.js'
import { ROOT } from '../support/commands.js'
import { pair } from '../support/sam.js'
import { linesOf, SAMPLE, Workspace } from '../support/workspace.js'

const FILES = 'I=in.sam O=out.bam M=m.txt'
const IN_COORDINATE_ORDER = '--primary-only --score picard --tie-break picard,by=index'
const CLEARS_DT = '--remove-tag DT'

const declaring = (order) => `@HD\tVN:1.6\tSO:${order}\n@SQ\tSN:chr1\tLN:1000\n`
const space = new Workspace(t, {
  'in.sam': declaring('coordinate'),
  'named.sam': declaring('queryname'),
  'unsorted.sam': declaring('unsorted'),
  'words.txt': '# a comment\n--REMOVE_DUPLICATES true\n-M m.txt --arguments_file words.txt\n',
  'lanes.list': '# a comment\n in.sam \r\n\nb.sam\n',
  'lanes.args': 'in.sam\rb.sam',
  'shared.txt':
    'SORT_ORDER=queryname\nremove_duplicates=false\nREMOVE_DUPLICATES=true\nM=other.txt\n',
  'lines.txt': '# a comment\n\nM=my metrics.txt\n',
})
process.chdir(space.folder)

/** The plain command for a line whose words are separated by spaces, or given in double quotes. */
async function wholePlan(line, warn = (message) => t.fail(message)) {
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''))
  const args = words.includes('MarkDuplicates') ? words : ['MarkDuplicates', ...words]
  return (await translate([...args, '--plan'], warn)).text
}

/** The same without --no-decode-md, which has a test of its own. */
async function plan(line, warn) {
  return (await wholePlan(line, warn)).replace(' --no-decode-md', '')
}

t.test('the forms that pipelines use', async (t) => {
  t.equal(
    await plan(
      '-Xmx3072M MarkDuplicates --ASSUME_SORTED true --REMOVE_DUPLICATES false --VALIDATION_STRINGENCY LENIENT --TMP_DIR tmp --PROGRAM_RECORD_ID null --INPUT in.sam --OUTPUT out.bam --REFERENCE_SEQUENCE ref.fa --METRICS_FILE m.txt',
    ),
    `sam-dedup in.sam -o out.bam --metrics m.txt --reference ref.fa --mark ${IN_COORDINATE_ORDER} ${CLEARS_DT} --no-pg --memory 2816M --tmp-dir tmp`,
  )
  t.equal(
    await plan(
      '--java-options "-Xmx3g -XX:-UsePerfData" MarkDuplicates --INPUT in.sam --INPUT b.bam --OUTPUT out.bam --METRICS_FILE m.txt --TMP_DIR . --CREATE_INDEX true --BARCODE_TAG RX',
    ),
    'sam-dedup in.sam b.bam -o out.bam --write-index --index-file out.bai --metrics m.txt --mark --primary-only --key tag,name=RX ' +
      `--score picard --tie-break picard,by=index ${CLEARS_DT} --memory 2816M --tmp-dir .`,
  )
  t.equal(
    await plan(
      'INPUT=unsorted.sam OUTPUT=out.bam METRICS_FILE=m.txt VALIDATION_STRINGENCY=SILENT OPTICAL_DUPLICATE_PIXEL_DISTANCE=2500 ASSUME_SORT_ORDER=queryname CLEAR_DT=false ADD_PG_TAG_TO_READS=false',
    ),
    'sam-dedup unsorted.sam -o out.bam --metrics m.txt --mark --score picard --optical-distance 2500',
  )
  t.equal(
    await plan(
      `${FILES} REMOVE_DUPLICATES=TRUE AS=TRUE USE_JDK_DEFLATER=TRUE CREATE_MD5_FILE=true READ_NAME_REGEX=null`,
    ),
    'sam-dedup in.sam -o out.bam --write-md5 --metrics m.txt --primary-only --score picard,ties=none ' +
      `--tie-break picard,by=index --optical-distance 0 ${CLEARS_DT}`,
  )
  t.notMatch(space.list().join(), 'tmp', 'a plan makes no folder')
})

t.test('every spelling that Picard takes means the same', async (t) => {
  const expected = `sam-dedup in.sam -o out.bam --metrics m.txt ${IN_COORDINATE_ORDER} ${CLEARS_DT}`
  const lines = [
    '-I in.sam -O out.bam -M m.txt --REMOVE_DUPLICATES',
    '--REMOVE_DUPLICATES --I in.sam -OUTPUT out.bam --M m.txt',
    '-I in.sam -O out.bam -M m.txt -REMOVE_DUPLICATES T --CREATE_INDEX F',
    '-I other.sam -I null -I in.sam -O out.bam --arguments_file words.txt',
    'i=in.sam output= out.bam M=m.txt remove_duplicates=True BARCODE_TAG=null TMP_DIR=null',
    '-I in.sam -O out.bam -M m.txt --REMOVE_DUPLICATES --REMOVE_DUPLICATES true --REMOVE_DUPLICATES',
    '-I in.sam -O out.bam -M m.txt --REMOVE_DUPLICATES --QUIET --QUIET false -PG_NAME "" --TMP_DIR ""',
    `${FILES} OPTIONS_FILE=shared.txt PG_VERSION=`,
    `OPTIONS_FILE=shared.txt ${FILES}`,
    `-ea --add-opens java.base/java.lang=ALL-UNNAMED --add-opens=a/b=c MarkDuplicates ${FILES} REMOVE_DUPLICATES=true`,
    `-cp picard.jar picard.cmdline.PicardCommandLine MarkDuplicates ${FILES} REMOVE_DUPLICATES=true`,
    `${FILES} REMOVE_DUPLICATES=true REMOVE_SEQUENCING_DUPLICATES=true`,
    `${FILES} REMOVE_DUPLICATES=true "READ_NAME_REGEX=<optimized capture of last three ':' separated fields as numeric values>"`,
    `-Xms1g -Dpicard.useLegacyParser=false MarkDuplicates -XX:+UseSerialGC ${FILES} -DS SUM_OF_BASE_QUALITIES --REMOVE_DUPLICATES`,
  ]
  for (const line of lines) t.equal(await plan(line), expected, line)
  t.match(await plan('I=in.sam O=out.bam OPTIONS_FILE=lines.txt'), "--metrics 'my metrics.txt'")
})

t.test('an input may be a list of inputs, or a file: URL', async (t) => {
  for (const inputs of ['-I lanes.list', '--INPUT lanes.args', 'I=lanes.list']) {
    t.match(await plan(`${inputs} O=out.bam M=m.txt`), /^sam-dedup in.sam b.sam -o/, inputs)
  }
  const path = space.path('in.sam')
  for (const url of [`file://${path}`, `file:${path.replace('in.sam', 'i%6E.sam')}`]) {
    t.match(await plan(`I=${url} O=out.bam M=m.txt`), `sam-dedup ${path} -o`)
  }
})

t.test('what Picard reads in a surprising way is read so here, with a warning', async (t) => {
  const surprises = {
    'REMOVE_DUPLICATES=T': /REMOVE_DUPLICATES="T" means false/,
    'REMOVE_DUPLICATES=yes': /means false/,
    'PG_VERSION= REMOVE_DUPLICATES=true': /PG_VERSION= is empty, so the next word is its value/,
  }
  for (const [words, message] of Object.entries(surprises)) {
    const warnings = []
    t.equal(await plan(`${FILES} ${words}`, (text) => warnings.push(text)), await plan(FILES))
    t.match(warnings, { length: 1, 0: message })
  }
})

t.test('only the first three groups of READ_NAME_REGEX count', async (t) => {
  const regex = String.raw`(?:[(]|\()?(\d+)_(?<x>\d+)_(\d+)(_(?<umi>[ACGT]+))?`
  const { args } = await translate(
    ['MarkDuplicates', ...FILES.split(' '), `READ_NAME_REGEX=${regex}`],
    t.fail,
  )
  const pattern = new RegExp(args[args.indexOf('--pixel-pattern') + 1])
  t.same(pattern.exec('(11_22_33_ACGT').slice(1), ['11', '22', '33'])
  t.notMatch('11_22_33_N', pattern)
  t.equal(await plan(`${FILES} --READ_NAME_REGEX ""`), await plan(`${FILES} READ_NAME_REGEX=null`))
})

t.test("the plain command's long options win, and a repeatable one comes first", async (t) => {
  const lines = {
    '-Xmx1g --memory 64M --stats=s.json': /--memory 64M --stats s.json$/,
    'REMOVE_DUPLICATES=true --mark': / --mark /,
    'DS=RANDOM --score picard,wide=true': / --score picard,wide=true --tie-break/,
    '--tie-break mapq': / --tie-break mapq --tie-break picard,by=index /,
    'BARCODE_TAG=RX --key strand': / --key strand --key tag,name=RX /,
    'COMPRESSION_LEVEL=5 --uncompressed': /out.bam --metrics .* --uncompressed$/,
    'CREATE_INDEX=true --index-file out.csi': /--write-index --index-file out.csi --metrics/,
    'CREATE_INDEX=true --output b.bam': /in.sam -o b.bam --write-index --index-file b.bai /,
    'CREATE_INDEX=true --output b.parquet': /in.sam -o b.parquet --metrics/,
    '--tag-duplicates': /by=index --tag-duplicates$/,
  }
  for (const [words, expected] of Object.entries(lines)) {
    t.match(await plan(`${FILES} ${words}`), expected, words)
  }
  t.equal(await plan('I=in.sam --output out.bam --metrics m.txt'), await plan(FILES))
})

t.test("Picard's other markers are answered with a line that runs here", async (t) => {
  const answers = {
    [`-Xmx1g MarkDuplicatesWithMateCigar ${FILES} MINIMUM_DISTANCE=300`]: `-Xmx1g MarkDuplicates ${FILES} DS=TOTAL_MAPPED_REFERENCE_LENGTH`,
    [`UmiAwareMarkDuplicatesWithMateCigar ${FILES} UMI_METRICS=u.txt`]: `MarkDuplicates ${FILES} --umi RX --umi-method cluster`,
    [`UmiAwareMarkDuplicatesWithMateCigar --DUPLEX_UMI ${FILES} --UMI_TAG_NAME ZU -MAX_EDIT_DISTANCE_TO_JOIN 2 --MOLECULAR_IDENTIFIER_TAG MI`]: `MarkDuplicates ${FILES} --umi ZU,duplex=true --umi-method cluster --umi-distance 2 --tag-molecules`,
  }
  for (const [line, answer] of Object.entries(answers)) {
    t.ok(isPicardCommand(line.split(' ')))
    await t.rejects(translate(line.split(' '), t.fail), {
      message: `Run sam-dedup ${answer} instead.`,
    })
    await t.resolves(plan(answer))
  }
})

t.test('that answer names each option that it does not carry over', async (t) => {
  const answers = {
    '--UMI_METRICS_FILE u --BLOCK_SIZE 9':
      /instead. BLOCK_SIZE has no equiv.* UMI_METRICS_FILE has no equiv/,
    '--DUPLEX_UMI true --ALLOW_MISSING_UMIS true':
      /m.txt --umi RX,duplex=true,missing=equal --umi-method cluster instead.$/,
    'ALLOW_MISSING_UMIS=false MOLECULAR_IDENTIFIER_TAG=null':
      /m.txt --umi RX --umi-method cluster instead.$/,
    'MOLECULAR_IDENTIFIER_TAG=ZM': /writes the tag MI, and not ZM/,
    'OPTIONS_FILE=shared.txt': /OPTIONS_FILE=shared.txt .* OPTIONS_FILE are not translated/,
  }
  for (const [words, message] of Object.entries(answers)) {
    const line = `UmiAwareMarkDuplicatesWithMateCigar ${FILES} ${words}`
    await t.rejects(translate(line.split(' '), t.fail), { message }, words)
  }
})

t.test("a CRAM's MD and NM are rebuilt only for a rule of the user's own", async (t) => {
  const rules = 'filter key umi score tie-break pick collapse add-tags compare plugin'.split(' ')
  for (const name of rules) {
    t.notMatch(await wholePlan(`${FILES} --${name} mine.js`), '--no-decode-md', name)
  }
  const withoutRule = ['', 'BARCODE_TAG=RX TAGGING_POLICY=All', '--score picard,wide=true']
  for (const words of [...withoutRule, '--filter mine.js --no-decode-md']) {
    t.match(await wholePlan(`${FILES} ${words}`), '--no-decode-md', words)
  }
})

t.test('neither a run nor a plan may write over a file that the line reads', async (t) => {
  const collisions = {
    '-I lanes.list -O out.bam -M lanes.list': /both the list for INPUT and --metrics/,
    'I=lanes.args O=./lanes.args M=m.txt': /both the list for INPUT and the output/,
    [`${FILES} -CO lanes.list --stats lanes.list`]: /both the list for COMMENT and --stats/,
    'I=in.sam O=out.bam M=shared.txt OPTIONS_FILE=shared.txt':
      /both the OPTIONS_FILE and --metrics/,
    '-I in.sam -O words.txt --arguments_file words.txt': /both the arguments_file and the output/,
    'I=in.sam O=in.sam M=m.txt': /both the input and the output/,
  }
  for (const [line, message] of Object.entries(collisions)) {
    await t.rejects(translate(['MarkDuplicates', ...line.split(' ')], t.fail), message, line)
    await t.rejects(plan(line), message, `${line} --plan`)
  }
})

t.test('barcodes of each read, comments, a @PG ID, and lanes in name order', async (t) => {
  t.match(
    await plan(`${FILES} READ_TWO_BARCODE_TAG=BY BARCODE_TAG=CB READ_ONE_BARCODE_TAG=BX`),
    '--key tag,name=CB --key tag,name=BX,read=1 --key tag,name=BY,read=2 --score',
  )
  t.match(await plan(`${FILES} REMOVE_SEQUENCING_DUPLICATES=true`), '--mark --remove-optical')
  t.notMatch(await plan(`${FILES} I=b.sam`), '--merge-by-name')

  const space = new Workspace(t, {
    'a.sam': [declaring('queryname') + '@PG\tID:mine', ...pair('a'), ...pair('c', { at: 9 })],
    'b.sam': [declaring('queryname') + '@PG\tID:mine', ...pair('b', { at: 7 })],
  })
  const line = `sam-dedup MarkDuplicates -I a.sam -I b.sam -O out.sam -M m.txt -PG mine`
  await space.refuses(`${line} -CO $'two\\nlines'`, /bad --comment/, 2)
  await space.out(`${line} -CO 'a b' -CO $'@CO\\tc\\td' -CO -x -CO ''`)
  const lines = linesOf(space.read('out.sam'))
  t.equal(lines[0], '@HD\tVN:1.6\tSO:queryname')
  t.match(lines[3], /^@PG\tID:mine.1\tPN:sam-dedup\tPP:mine\t/)
  t.same(lines.slice(4, 8), ['@CO\ta b', '@CO\tc\td', '@CO\t-x', '@CO\t'])
  t.equal(
    lines
      .slice(8)
      .map((record) => record[0])
      .join(''),
    'aabbcc',
  )
})

t.test("the sort order is the one assumed, or else the header's", async (t) => {
  const orderOptions = async (line) =>
    (await plan(`${line} O=out.bam M=m.txt CREATE_INDEX=true`)).match(
      /--(sort|write-index|primary-only)/g,
    )
  t.same(await orderOptions('I=in.sam'), ['--write-index', '--primary-only'])
  t.same(await orderOptions('I=named.sam'), null)
  t.same(await orderOptions('I=named.sam AS=false'), null)
  t.same(await orderOptions('I=unsorted.sam ASO=queryname'), null)
  t.same(await orderOptions('I=unsorted.sam AS=true'), [
    '--sort',
    '--write-index',
    '--primary-only',
  ])
  t.same(await orderOptions('I=/dev/stdin ASO=coordinate'), [
    '--sort',
    '--write-index',
    '--primary-only',
  ])
  await t.rejects(orderOptions('I=unsorted.sam'), /says neither SO:coordinate.*\nAdd ASSUME_SORT/)
  await t.rejects(orderOptions('I=/dev/stdin'), /pipe.*\nAdd ASSUME_SORT_ORDER/)

  const warnings = []
  t.match(await plan('I=absent.bam O=o M=m', (text) => warnings.push(text)), '--primary-only')
  t.match(warnings, [/absent.bam, so this plan is for coordinate order/])
})

t.test('the name of the output gives its format and the name of its index', async (t) => {
  const outputs = {
    'a.b.bam': '-o a.b.bam --level 2 --write-index --index-file a.b.bai --write-md5',
    'out.tmp':
      '-o out.tmp --output-format bam --level 2 --write-index --index-file out.tmp.bai --write-md5',
    'out.sam': '-o out.sam --write-md5',
    'out.cram': '-o out.cram --level 2 --write-index --write-md5',
    '/dev/stdout': '-o /dev/stdout --output-format bam --level 2',
  }
  for (const [output, expected] of Object.entries(outputs)) {
    const line = `I=in.sam O=${output} M=m R=ref.fa CREATE_INDEX=true CREATE_MD5_FILE=true COMPRESSION_LEVEL=2`
    t.match(await plan(line), `in.sam ${expected} --metrics`)
  }
})

t.test("Java's options", async (t) => {
  t.match(await plan(`-Xmx8g -Xmx1073741824 MarkDuplicates ${FILES}`), /--memory 768M$/)
  t.match(
    await plan(
      `"--java-options=-XX:ActiveProcessorCount=3 -Djava.io.tmpdir=t" MarkDuplicates ${FILES}`,
    ),
    /--threads 3 --tmp-dir t$/,
  )
  t.match(await plan(`-Dsamjdk.compression_level=2 MarkDuplicates ${FILES}`), '--level 2')
  t.match(
    await plan(`-Dsamjdk.compression_level=2 MarkDuplicates ${FILES} COMPRESSION_LEVEL=7`),
    '--level 7',
  )
  const warnings = []
  t.match(
    await plan(`-Xmx100m MarkDuplicates ${FILES}`, (text) => warnings.push(text)),
    /--memory 16M$/,
  )
  t.match(warnings, [/-Xmx100m is below.*272 MB/])
})

t.test('what Picard would refuse is named', async (t) => {
  const mistakes = {
    '--CREATE_INDEX yes': /bad CREATE_INDEX "yes": expected true or false/,
    'CLEAR_DT=null': /bad CLEAR_DT/,
    'TAGGING_POLICY=all': /expected one of DontTag, OpticalOnly, All/,
    'VALIDATION_STRINGENCY=LAX': /bad VALIDATION_STRINGENCY/,
    'ASO=unsorted': /bad ASSUME_SORT_ORDER/,
    'COMPRESSION_LEVEL=10': /bad COMPRESSION_LEVEL/,
    'OPTICAL_DUPLICATE_PIXEL_DISTANCE=1.5': /expected a whole number/,
    'SORTING_COLLECTION_SIZE_RATIO=half': /expected a number/,
    'BARCODE_TAG=RXX': /a tag of two characters/,
    'AS=false ASO=coordinate': /cannot be used together/,
    'OUTPUT=again.bam': /OUTPUT is given more than once/,
    'REMOVE_DUPLICATE=true': /no option REMOVE_DUPLICATE.\nThe nearest is REMOVE_DUPLICATES/,
    '--thread 2': /no option --thread.\nThe nearest is --threads/,
    '-@ 2': /no option -@.\nThe nearest is --threads/,
    '--memory lots': /bad --memory "lots"/,
    '-q 30': /no option -q.\n.*--filter mapq,min=30/,
    '-q20': /--filter mapq,min=20/,
    '--min-MQ 10': /--filter mapq,min=10/,
    '-q': /The nearest is --quiet/,
    '--threads': /--threads needs a value/,
    '--QUIET true --QUIET false': /QUIET is given more than once/,
    'I=file://elsewhere/in.sam': /bad INPUT.*a file on this machine/,
    '-I absent.list': /cannot read the INPUT absent.list/,
    'OPTIONS_FILE=lanes.list': /OPTIONS_FILE lanes.list has the line " in.sam "/,
    'READ_NAME_REGEX=(.)(.)(.)(.)\\4': /may refer only to three groups/,
    '--CREATE_INDEX=true': /Write --CREATE_INDEX true or CREATE_INDEX=true/,
    '--TMP_DIR --QUIET': /--TMP_DIR needs a value/,
    'second.bam': /"second.bam" belongs to no option/,
    '-Xmx4.5g': /bad -Xmx "4.5g"/,
    '--arguments_file absent': /cannot read the arguments_file absent/,
    'READ_NAME_REGEX=(\\d+)_(\\d+)': /expected three groups, for tile, x and y, and found 2/,
    'READ_NAME_REGEX=(\\d+': /bad READ_NAME_REGEX.*unterminated group/,
    'READ_NAME_REGEX=\\p{Alpha}+(.)(.)(.)': /only Java knows \\p/,
    'READ_NAME_REGEX=[a-z&&[^b]](.)(.)(.)': /only Java knows/,
  }
  for (const [words, message] of Object.entries(mistakes)) {
    await t.rejects(plan(`${FILES} ${words}`), message, words)
  }
  await t.rejects(plan('I=in.sam O=out.bam'), /needs METRICS_FILE/)
  await t.rejects(plan('I=in.sam O=out.cram M=m.txt'), /CRAM output needs REFERENCE_SEQUENCE/)
})

t.test('the table of the manual says what each option does', async (t) => {
  const page = readFileSync(join(ROOT, 'man/sam-dedup-picard.7.md'), 'utf8')
  const rows = Array.from(page.matchAll(/^\| `(\w+)`(?:, `(\w+)`)? +\| (\w+)/gm), (row) =>
    row.slice(1),
  )
  t.same(
    rows,
    Object.entries(PICARD_OPTIONS).map(([name, { short, kind }]) => [name, short, kind]),
  )

  const usual = await plan(FILES)
  const values = { boolean: 'true', integer: '7', number: '0.1', tag: 'XY', text: 'x' }
  for (const [name, , kind] of rows) {
    const { type, default: fallback = 'null' } = PICARD_OPTIONS[name]
    const line = `${FILES} --${name} ${values[type] ?? type.at(-1)}`
    if (kind === 'ignored') t.equal(await plan(line), usual, `${name} is ignored`)
    if (kind !== 'refused') continue
    await t.rejects(
      plan(line),
      new RegExp(`${name} is not supported.*\n.*(--\\w|samtools)`),
      `${name} is refused`,
    )
    t.equal(await plan(`${FILES} --${name} ${fallback}`), usual, 'but not at its default')
  }
})

t.test("a run makes Picard's files, and a refused one makes none", async (t) => {
  const space = new Workspace(t)
  const line = `sam-dedup MarkDuplicates I='${SAMPLE}' O=out.bam M=m.txt TMP_DIR=new/tmp CREATE_INDEX=true CREATE_MD5_FILE=true`
  await space.refuses(`${line} FLOW_MODE=true`, /FLOW_MODE/, 2)
  t.same(space.list(), [])
  await space.out(line)
  t.same(space.list(), ['m.txt', 'new', 'out.bai', 'out.bam', 'out.bam.md5'])

  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  t.equal(await space.out('sam-dedup MarkDuplicates --version'), `Version:sam-dedup-${version}\n`)
})

t.test('assuming name order for a file in coordinate order brings a warning', async (t) => {
  const warnings = []
  t.notMatch(await plan(`${FILES} ASO=queryname`, (text) => warnings.push(text)), '--primary-only')
  t.match(warnings, { length: 1, 0: 'the header of in.sam says SO:coordinate' })
})

t.test('the word to change may be java, since -jar and its file are skipped', async (t) => {
  t.equal(
    await plan(`-Xmx1g -jar picard.jar MarkDuplicates ${FILES}`),
    await plan(`-Xmx1g MarkDuplicates ${FILES}`),
  )
})

t.test('a TMP_DIR that cannot be made is named', async (t) => {
  const args = ['MarkDuplicates', ...FILES.split(' '), 'TMP_DIR=in.sam/tmp']
  await t.rejects(translate(args, t.fail), /in.sam\/tmp: cannot make this temp folder/)
})
