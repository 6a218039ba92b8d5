// The commands that are timed, with two threads unless their names say otherwise.
// A run makes its inputs when it is asked for.
import { writeFileSync } from 'node:fs'
import { chain } from '../support/commands.js'
import {
  checkCount,
  checkFinalFile,
  checkFlagged,
  checkIndex,
  checkMoreFlagged,
  checkParquet,
  checkRecords,
  checkTagged,
} from './check.js'
import { sortedPanel } from './consensus.js'
import { distinctUmis, duplicatesAmong, linesWith } from './distinct-umis.js'
import { digestsOf, expected, expectedFinalFile, expectedOfSets } from './expected.js'
import {
  grouped,
  groupedTiled,
  once,
  real,
  sorted,
  sortedWithUmis,
  tiled,
  withoutPoorReads,
} from './inputs.js'
import { writeLines } from './shell.js'

const OURS = 'sam-dedup -@2 --tmp-dir .'

const SCORES = {
  NM: '(t) => t.reads.reduce((sum, read) => sum - read.tags.NM, 0)',
  qual: `(t) => {
    let good = 0
    for (const { qual } of t.reads) {
      for (let i = 0; i < qual.length; i++) if (qual.charCodeAt(i) >= 33 + 30) good++
    }
    return good
  }`,
}

/**
 * `commandOf` is given the input, and its command writes `output`. `check` is given that output and
 * the model's answer, which is for `rule` unless `answerOf` computes another.
 */
function ours(inputOf, commandOf, options = {}) {
  const { rule, answerOf, output = 'out.bam', check = isMarked, ...rest } = options
  return async (records) => {
    const input = await inputOf(records)
    const answer = await (answerOf ? answerOf(input, records) : expected(input, rule))
    return { command: commandOf(input), output, check: () => check(output, answer), ...rest }
  }
}

function peer(tool, inputOf, commandOf) {
  const make = async (records) => ({ command: commandOf(await inputOf(records)) })
  return Object.assign(make, { tool })
}

const matches = (digest) => (output, answer) => checkRecords(output, answer[digest])
const isMarked = matches('mark')

const marking = (inputOf, options, more) =>
  ours(inputOf, (input) => `${OURS} --mark ${options} ${input} -o out.bam`, more)

const removing = (inputOf) =>
  ours(inputOf, (input) => `${OURS} ${input} -o out.bam`, { check: matches('remove') })

const markdup = (inputOf, options) =>
  peer('samtools', inputOf, (bam) => `samtools markdup -@2 ${options} ${bam} out.bam`)

/** The file does not declare `pure`, so its score runs on the main thread. */
function scoring(rule) {
  return (records) => {
    writeFileSync(`${rule}.mjs`, `export default ${SCORES[rule]}`)
    return marking(sorted, `--score ${rule}.mjs`, { rule })(records)
  }
}

/** Marks so many copies of an input, laid along its contigs. The model has seen only `original`. */
function repeated(copies, original, inputOf, options) {
  return ours(
    (records) => inputOf(records, copies),
    (bam) => `${OURS} --mark ${options} ${bam} -o out.bam`,
    {
      answerOf: async (_, records) => expected(await original(records)),
      check(output, { flagged }) {
        checkFlagged(output, copies * flagged)
        if (options.includes('--write-index')) checkIndex(output)
      },
    },
  )
}

/** Removes duplicates from half the usual number of records, in duplex molecules of five copies. */
function onPanel(options, check) {
  const command = (bam) => `${OURS} --umi RX,duplex=true ${options} ${bam} -o out.bam`
  return ours((records) => sortedPanel(records / 2, 5), command, { rule: 'duplex', check })
}

function onePosition(options, duplicatesOf) {
  return async (records) => {
    const umis = distinctUmis(records / 4)
    const sam = await once(`umis-${umis.length}.sam`, (path) => writeLines(path, linesWith(umis)))
    return {
      command: `${OURS} --mark ${options} ${sam} -o out.sam`,
      output: 'out.sam',
      check: async () => isMarked('out.sam', await digestsOf(sam, duplicatesOf(umis))),
    }
  }
}

const TO_SAM = { output: 'out.sam' }
const FINAL_FILE = '--mate-tags --sort --write-index'
const sortedTiled = async (records, copies) => tiled(await sorted(records), copies)

const chainOn = (bam) =>
  chain({
    'sam-parse': `-@2 ${bam}`,
    'pair-group': '--tmp-dir .',
    'pick-best': '--tmp-dir . --mark',
    'sam-write': '--tmp-dir . -@2 -o out.bam',
  })

/** Each run has the name under which it is printed. */
export const RUNS = {
  'the aligner line': ours(
    grouped,
    (sam) => `cat ${sam} | ${OURS} --mark ${FINAL_FILE} -o out.bam`,
    { answerOf: expectedFinalFile, check: checkFinalFile },
  ),
  'samblaster and `samtools sort`': peer(
    'samblaster',
    grouped,
    (sam) =>
      `cat ${sam} | samblaster --ignoreUnmated --addMateTags | samtools sort -@2 --write-index -o out.bam`,
  ),
  '`samtools fixmate`, `sort` and `markdup`': peer(
    'samtools',
    grouped,
    (sam) =>
      `cat ${sam} | samtools fixmate -m -u - - | samtools sort -@2 -u -T out.tmp | samtools markdup -@2 --write-index - out.bam`,
  ),
  '`MarkDuplicates CREATE_INDEX=true`': ours(
    sorted,
    (bam) => `sam-dedup MarkDuplicates I=${bam} O=out.bam M=out.txt CREATE_INDEX=true TMP_DIR=.`,
    { rule: 'picard', check: matches('primaryOnly') },
  ),
  '`samtools markdup -d 100 -f --write-index`': markdup(sorted, '-d 100 -f out.txt --write-index'),
  '`--mark`': marking(sorted, ''),
  '`samtools markdup`': markdup(sorted, ''),
  removing: removing(sorted),
  '`samtools markdup -r`': markdup(sorted, '-r'),

  '`--tag-duplicates`': marking(sorted, '--tag-duplicates', { check: checkTagged }),
  '`samtools markdup -d 100 -t`': markdup(sorted, '-d 100 -t'),
  'SAM to SAM, in a pipe': ours(grouped, (sam) => `cat ${sam} | ${OURS} --mark > out.sam`, TO_SAM),
  samblaster: peer(
    'samblaster',
    grouped,
    (sam) => `cat ${sam} | samblaster --ignoreUnmated > out.sam`,
  ),
  'the chain of six commands': ours(sorted, chainOn),
  Picard: peer(
    'PicardCommandLine',
    sorted,
    (bam) => `PicardCommandLine MarkDuplicates -I ${bam} -O out.bam -M out.txt --CREATE_INDEX true`,
  ),
  sambamba: peer('sambamba', sorted, (bam) => `sambamba markdup -t 2 ${bam} out.bam`),
  biobambam2: peer(
    'bammarkduplicates2',
    sorted,
    (bam) => `bammarkduplicates2 markthreads=2 I=${bam} O=out.bam M=out.txt`,
  ),

  '`--mark`, real reads': marking(real, ''),
  '`samtools markdup`, real reads': markdup(real, ''),
  'removing, real reads': removing(real),
  '`samtools markdup -r`, real reads': markdup(real, '-r'),

  '`--metrics`': marking(sorted, '--metrics out.txt'),
  '`--report`': marking(sorted, '--report out.html'),
  '`--tolerance 3`': marking(sorted, '--tolerance 3', { check: checkMoreFlagged }),
  '`--compare` with a score of `tags.NM`': marking(sorted, `--compare '${SCORES.NM}'`),
  '`--filter` on MAPQ': marking(sorted, `--filter 't => t.reads.every(r => r.mapq >= 30)'`, {
    answerOf: async (_, records) => expected(await withoutPoorReads(records)),
  }),
  // They lie past the reads, so each read is looked up and none is left out.
  async '`--filter` on a million regions'(records) {
    const regions = Array.from(
      { length: 1e6 },
      (_, i) => `chr${1 + (i % 2)} ${1e9 + i} ${1e9 + i + 1}`,
    )
    const bed = await once('regions.bed', (path) => writeLines(path, regions))
    return marking(sorted, `--filter regions,exclude=${bed}`)(records)
  },
  '`--score`, an arrow function of `tags.NM`': marking(sorted, `--score '${SCORES.NM}'`, {
    rule: 'NM',
  }),
  '`--score`, a file that loops over `qual`': scoring('qual'),
  '`--pick top,n=2`': marking(sorted, '--pick top,n=2', {
    answerOf: expectedOfSets,
    check: matches('topTwo'),
  }),
  '`--add-tags`, one number on every record': marking(
    sorted,
    `--add-tags 'r => ({ ZS: r.setSize })'`,
    {
      answerOf: expectedOfSets,
      check: matches('withSetSize'),
    },
  ),
  'Parquet output': ours(sorted, (bam) => `${OURS} --mark ${bam} -o out.parquet`, {
    output: 'out.parquet',
    check: checkParquet,
  }),
  '`--umi RX`': marking(sortedWithUmis, '--umi RX', { rule: 'umi' }),
  '`--mark`, input with UMIs': marking(sortedWithUmis, ''),
  '`--collapse consensus`': onPanel('--collapse consensus', checkCount),
  '`--umi` on the same panel': onPanel('', matches('remove')),
  '`--umi RX`, all UMIs at one position': onePosition('--umi RX', duplicatesAmong),
  '`--key umi` on those': onePosition('--key umi', () => new Set()),

  '`--mark`, one thread': ours(
    sorted,
    (bam) => `sam-dedup -@1 --tmp-dir . --mark ${bam} -o out.bam`,
  ),
  '`--mark`, ten times the records': repeated(10, sorted, sortedTiled, ''),
  '`--sort` of name-grouped BAM': repeated(1, grouped, groupedTiled, FINAL_FILE),
  '`--sort`, ten times the records': repeated(10, grouped, groupedTiled, FINAL_FILE),
}
