// The same command line, given to Picard and to `sam-dedup MarkDuplicates`.
// Picard starts slowly, so each run combines several options. The first four lines are those of
// published pipelines.
import { createHash } from 'node:crypto'
import t from 'tap'
import { PICARD_OPTIONS } from '../../../dist/src/cli/picard/picard-options.js'
import { randomReference, simulate } from '../../bench/simulate.js'
import { COL0 } from '../../support/commands.js'
import { seededRandom } from '../../support/random.js'
import { record } from '../../support/sam.js'
import { linesOf, needs, Workspace } from '../../support/workspace.js'

const TOOLS = ['PicardCommandLine', 'samtools']
const RECORDS = 12_000
const QUICK_START = 'JAVA_OPTIONS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"'

/** Many duplicates and ties, with old flags and DT tags, secondary records, and reads that failed QC. */
function* hardReads({ libraries = 1, failedQc = 0.03, rename = (name) => name }) {
  const random = seededRandom(7)
  for (const line of simulate({ records: RECORDS, libraries, duplicates: 0.5, umiLength: 4 })) {
    if (line.startsWith('@')) {
      yield line
      continue
    }
    const [name, text, ...rest] = line.split('\t')
    const wasMarked = random() < 0.05
    const flag = Number(text) | (wasMarked ? 0x400 : 0) | (random() < failedQc ? 0x200 : 0)
    const record = (bits) =>
      [rename(name), bits, ...rest, ...(wasMarked ? ['DT:Z:SQ'] : [])].join('\t')
    yield record(flag)
    if (!(flag & 0x804) && random() < 0.02) yield record(flag | 0x100)
  }
}

/** Has grouped.sam as an aligner writes it, in.bam sorted by coordinate, and ref.fa. */
async function prepared(t, options = {}) {
  const space = new Workspace(t, {
    'grouped.sam': hardReads(options),
    'ref.fa': randomReference(RECORDS).flatMap(({ name, bases }) => [`>${name}`, bases]),
  })
  await space.out(
    'samtools sort grouped.sam -o in.bam; samtools faidx ref.fa; samtools dict ref.fa -o ref.dict',
  )
  return space
}

/**
 * Runs each tool in a folder of its own. Debian's launcher of Picard lacks gatk's --java-options, and
 * Picard's default checks would refuse some of the hard reads.
 */
function runBoth(space, line) {
  const lenient = line.includes(' I=')
    ? 'VALIDATION_STRINGENCY=SILENT'
    : '--VALIDATION_STRINGENCY SILENT'
  const theirs = line.includes('VALIDATION_STRINGENCY') ? line : `${line} ${lenient}`
  return space.out(`mkdir ours theirs
    cd ours; sam-dedup ${line}
    cd ../theirs; ${QUICK_START} PicardCommandLine ${theirs.replace(/--java-options "(.*?)"/, '$1')}`)
}

/** Tags are sorted, since Picard sorts them, and its PG tag is left out. */
async function recordsOf(space, path) {
  const lines = await space.lines(`samtools view -T ref.fa ${path}`)
  return lines.map((line) => {
    const fields = line.split('\t')
    const tags = fields.splice(11).filter((tag) => !tag.startsWith('PG:'))
    return [...fields, ...tags.sort()].join('\t')
  })
}

/** With several libraries we write no histogram, which would make MultiQC read only the first. */
function tablesOf(metrics) {
  const lines = linesOf(metrics.slice(metrics.indexOf('## METRICS CLASS')))
  return metrics.includes('\nlib2\t') ? lines.slice(0, 4) : lines
}

/** Compares the names of the files, the metrics, and every field of every record. Returns the records. */
async function compare(
  t,
  space,
  { output = 'out.bam', metrics = 'm.txt', isMerged = false, tables = tablesOf } = {},
) {
  const theirFiles = space.list('theirs').map((name) => name.replace('.cram.bai', '.cram.crai'))
  t.same(space.list('ours'), theirFiles, 'the files')
  t.same(
    tables(space.read(`ours/${metrics}`)),
    tables(space.read(`theirs/${metrics}`)),
    'the metrics',
  )

  const ours = await recordsOf(space, `ours/${output}`)
  const theirs = await recordsOf(space, `theirs/${output}`)
  if (isMerged) for (const records of [ours, theirs]) records.sort()
  t.equal(ours.length, theirs.length, 'the number of records')
  const differing = [...theirs.keys()].filter((i) => ours[i] !== theirs[i])
  const shown = (records) => differing.slice(0, 3).map((i) => records[i])
  t.same(shown(ours), shown(theirs), `${differing.length} of ${theirs.length} records differ`)
  return ours.join('\n')
}

const DUPLICATE = /^\S+\t1[01]\d\d\t/m

t.test('the table has every option of this Picard', needs(...TOOLS), async (t) => {
  const { stderr } = await new Workspace(t).run(
    `${QUICK_START} PicardCommandLine MarkDuplicates --help`,
  )
  const options = Array.from(stderr.matchAll(/^--(\w+)(?:,-(\w+))? </gm), ([, name, short]) => [
    name,
    short,
  ])
  t.match(options.join(' '), 'INPUT,I')
  const isMissing = ([name, short]) => !PICARD_OPTIONS[name] || PICARD_OPTIONS[name].short !== short
  t.same(options.filter(isMissing), [])
})

t.test('an assumed order, a new TMP_DIR, and no @PG line', needs(...TOOLS), async (t) => {
  const space = await prepared(t, { libraries: 2 })
  await space.out(
    'samtools view -h in.bam | sed s/SO:coordinate/SO:unsorted/ | samtools view -o undeclared.bam',
  )
  await runBoth(
    space,
    '-Xmx3072M MarkDuplicates --ASSUME_SORTED true --REMOVE_DUPLICATES false --VALIDATION_STRINGENCY LENIENT --TMP_DIR tmp --PROGRAM_RECORD_ID null --INPUT ../undeclared.bam --OUTPUT out.bam --REFERENCE_SEQUENCE ../ref.fa --METRICS_FILE out.metrics.txt',
  )
  const records = await compare(t, space, { metrics: 'out.metrics.txt' })
  t.match(records, DUPLICATE)
  t.notMatch(records, 'DT:Z')
  const header = (folder) =>
    space.lines(`samtools view -H --no-PG ${folder}/out.bam | grep -o 'SO:[a-z]*\\|^@PG.ID:[^\t]*'`)
  t.same(await header('ours'), await header('theirs'))
})

t.test('two inputs, an index and a barcode', needs(...TOOLS), async (t) => {
  const space = await prepared(t)
  await space.out('samtools view -r lane1 in.bam -o a.bam; samtools view -r lane2 in.bam -o b.bam')
  await runBoth(
    space,
    '--java-options "-Xmx3072M -XX:-UsePerfData" MarkDuplicates --INPUT ../a.bam --INPUT ../b.bam --OUTPUT out.bam --METRICS_FILE out.metrics --TMP_DIR . --CREATE_INDEX true --BARCODE_TAG RX',
  )
  t.match(await compare(t, space, { metrics: 'out.metrics', isMerged: true }), DUPLICATE)
  t.equal(
    await space.out('samtools idxstats ours/out.bam'),
    await space.out('samtools idxstats theirs/out.bam'),
  )
})

t.test("an aligner's order, a wide distance, and old DT kept", needs(...TOOLS), async (t) => {
  // One tile, so that the distance decides many clusters.
  const space = await prepared(t, {
    rename: (name) => name.replace(/^A00741(.*?:.*?:.*?:.*?):(\d+)/, 'A$2$1:1101'),
  })
  await runBoth(
    space,
    'MarkDuplicates INPUT=../grouped.sam OUTPUT=out.bam METRICS_FILE=m.txt VALIDATION_STRINGENCY=SILENT OPTICAL_DUPLICATE_PIXEL_DISTANCE=2500 ASSUME_SORT_ORDER=queryname CLEAR_DT=false ADD_PG_TAG_TO_READS=false',
  )
  t.match(await compare(t, space), 'DT:Z:SQ')
})

t.test('removal, a checksum, and ties without pixels', needs(...TOOLS), async (t) => {
  const space = await prepared(t)
  await runBoth(
    space,
    'MarkDuplicates I=../in.bam O=out.bam M=m.txt REMOVE_DUPLICATES=TRUE AS=TRUE USE_JDK_DEFLATER=TRUE CREATE_MD5_FILE=true READ_NAME_REGEX=null',
  )
  // Under READ_NAME_REGEX=null, Picard's histogram has 0 for all sets of two or more.
  const tables = (metrics) =>
    tablesOf(metrics).map((row) => row.replace(/^(?!1\.)(\d+\.0\t\S+).*/, '$1'))
  t.notMatch(await compare(t, space, { tables }), DUPLICATE)
  const [, , counts, , , ...bins] = tablesOf(space.read('ours/m.txt')).map((row) => row.split('\t'))
  t.equal(
    bins.reduce((pairs, [size, , sets]) => pairs + size * sets, 0),
    Number(counts[2]),
    'our histogram has every pair examined',
  )
  for (const file of ['ours/out.bam', 'theirs/out.bam']) {
    t.equal(space.read(`${file}.md5`), createHash('md5').update(space.bytes(file)).digest('hex'))
  }
})

t.test(
  'a pattern for names, the length as score, all tags, and SAM',
  needs(...TOOLS),
  async (t) => {
    // Names that end in 7 keep their colons, and so do not match.
    const space = await prepared(t, {
      rename: (name) => (name.endsWith('7') ? name : name.replaceAll(':', '_')),
    })
    space.write(
      'options.txt',
      'DS=TOTAL_MAPPED_REFERENCE_LENGTH\nREAD_NAME_REGEX=.*_([0-9]+)_([0-9]+)_([0-9]+)\n',
    )
    await runBoth(
      space,
      'MarkDuplicates I=../in.bam O=out.sam M=m.txt OPTIONS_FILE=../options.txt TAGGING_POLICY=All TAG_DUPLICATE_SET_MEMBERS=true CREATE_INDEX=true CREATE_MD5_FILE=true',
    )
    const records = await compare(t, space, { output: 'out.sam' })
    for (const tag of ['DT:Z:SQ', 'DT:Z:LB', 'DS:i:3', 'DI:i']) t.match(records, tag)
  },
)

t.test('DT on optical duplicates alone', needs(...TOOLS), async (t) => {
  const space = await prepared(t)
  await runBoth(space, 'MarkDuplicates I=../in.bam O=out.bam M=m.txt TAGGING_POLICY=OpticalOnly')
  const records = await compare(t, space)
  t.match(records, 'DT:Z:SQ')
  t.notMatch(records, 'DT:Z:LB')
})

t.test('the random score, DS and DI alone, and CRAM', needs(...TOOLS), async (t) => {
  const space = await prepared(t, { failedQc: 0 })
  space.write('words.txt', '-DS RANDOM\n--TAG_DUPLICATE_SET_MEMBERS\n')
  await runBoth(
    space,
    'MarkDuplicates -I ../in.bam -O out.cram -M m.txt -R ../ref.fa --arguments_file ../words.txt --CREATE_INDEX --QUIET',
  )
  t.match(await compare(t, space, { output: 'out.cram' }), 'DS:i:2')
})

t.test("the header's name order, DT alone, and a level", needs(...TOOLS), async (t) => {
  const space = await prepared(t)
  await space.out(`{ grep ^@ grouped.sam | sed 's/SO:unsorted.*/SO:queryname/'
    grep -v ^@ grouped.sam | LC_ALL=C sort -s -k 1,1; } > named.sam`)
  await runBoth(
    space,
    'MarkDuplicates I=../named.sam O=out.tmp M=m.txt TAGGING_POLICY=All CREATE_INDEX=true COMPRESSION_LEVEL=0',
  )
  t.match(await compare(t, space, { output: 'out.tmp' }), 'DT:Z:LB')
  for (const file of ['ours/out.tmp', 'theirs/out.tmp']) {
    t.match(
      space.bytes(file).toString('latin1', 0, 200),
      'SO:queryname',
      `${file} is not compressed`,
    )
  }
})

/** Pairs, half-mapped pairs and single reads that crowd a few ends and pixels. Each read has its own barcodes. */
function* crowdedReads() {
  const random = seededRandom(3)
  const any = (...choices) => choices[Math.floor(random() * choices.length)]
  const shapes = [[99, 147], [163, 83], [99, 147], [73, 133], [137, 69], [153, 101], [0], [16]]
  yield* ['@HD\tVN:1.6\tSO:queryname', '@SQ\tSN:chr1\tLN:800000000']
  yield* ['a', 'b'].map((id) => `@RG\tID:${id}\tSM:s\tLB:l`)
  for (let i = 0; i < 1500; i++) {
    const name = `A:1:FC:1:1101:${10_000 + 3 * i}:${any(1000, 5000)}`
    const [lane, flags] = [any('a', 'b'), any(...shapes)]
    const start = 1000 * Math.ceil(random() * 40)
    const isWhole = flags[0] & 2
    const places = isWhole ? [start, start + any(200, 300)] : [start + (flags[0] & 16 ? 200 : 0)]
    for (const [n, flag] of flags.entries()) {
      const tags = [`RG:Z:${lane}`, ...any(['BX:Z:A'], ['BX:Z:C'], []), `BY:Z:${any('A', 'G')}`]
      const mate = flag & 1 ? { rnext: '=', pnext: places[1 - n] ?? places[0] } : {}
      const options = { ...mate, tags, qual: any('IIII', '5555'), cigar: flag & 4 ? '*' : '4M' }
      yield record(name, flag, places[n] ?? places[0], options)
    }
  }
}

async function crowdedLanes(t) {
  const space = new Workspace(t, { 'all.sam': crowdedReads(), 'ref.fa': '>unused\nA\n' })
  await space.out('for id in a b; do samtools view -r $id all.sam -o $id.bam; done')
  return space
}

t.test("a list of lanes in name order, and each read's barcode", needs(...TOOLS), async (t) => {
  const space = await crowdedLanes(t)
  space.write('lanes.list', ['../a.bam', '../b.bam'])
  await runBoth(
    space,
    'MarkDuplicates -I ../lanes.list -O out.bam -M m.txt --READ_ONE_BARCODE_TAG BX --READ_TWO_BARCODE_TAG BY -CO hello -PG mine --REMOVE_SEQUENCING_DUPLICATES --REMOVE_SEQUENCING_DUPLICATES',
  )
  t.match(await compare(t, space), DUPLICATE)
  const header = (folder) =>
    space.lines(`samtools view -H ${folder}/out.bam | grep -o 'SO:[a-z]*\\|ID:mine\\|^@CO.*'`)
  t.same(await header('ours'), await header('theirs'))
})

t.test("read 1's barcode, no optical duplicates, and a long contig", needs(...TOOLS), async (t) => {
  const space = await crowdedLanes(t)
  await space.out('samtools sort all.sam -o in.bam')
  await runBoth(
    space,
    `MarkDuplicates I=file://${space.path('in.bam')} O=out.bam M=m.txt READ_ONE_BARCODE_TAG=BX REMOVE_SEQUENCING_DUPLICATES=true REMOVE_DUPLICATES=T CREATE_INDEX=true`,
  )
  t.match(await compare(t, space), DUPLICATE)
  t.notMatch(space.read('ours/m.txt').split('\n')[7].split('\t')[7], /^0$/, 'some are optical')
  const inRegion = (folder) => space.out(`samtools view -c ${folder}/out.bam chr1:5000-9000`)
  t.equal(await inRegion('ours'), await inRegion('theirs'))
})

t.test('real reads, whose header has no @HD line', needs(...TOOLS, COL0), async (t) => {
  const space = new Workspace(t, { 'ref.fa': '>unused\nA\n' })
  await runBoth(
    space,
    `MarkDuplicates I=${COL0} O=out.bam M=m.txt ASO=coordinate CREATE_INDEX=true`,
  )
  t.match(await compare(t, space), DUPLICATE)
  t.match(space.read('ours/m.txt'), 'Unknown Library\t0\t17149\t0\t0\t0\t3123\t0\t0.18211\t41175\n')
})
