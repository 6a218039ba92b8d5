// What to tell someone who types an option of samtools markdup, samblaster, sambamba or Picard.
import { existsSync } from 'node:fs'
import { UsageError } from '../util/errors.js'
import { isJavaOption } from './picard/java-options.js'
import { type PicardName, picardName } from './picard/picard-options.js'

const USE_PICARDS_FORM = "For Picard's options, start with sam-dedup MarkDuplicates."
const INPUT_IS_AN_OPERAND = 'Give the input with no option before it.'

/** Each row has options of other tools, separated by spaces, and the advice to show for them. */
const HABITS: [words: string, remedy: string][] = [
  ['-r --remove-duplicates --removeDups', 'Duplicates are removed unless you pass --mark.'],
  ['-i --input', INPUT_IS_AN_OPERAND],
  ['-T --tmpdir', 'Name the temp folder with --tmp-dir DIR.'],
  ['--index', 'Use --write-index, and add --sort if the input is not sorted.'],
  ['--min-MQ', mapqRemedy('N')],
  ['--addMateTags', 'Use --mate-tags.'],
  ['--ignoreUnmated', 'Leave it out: reads whose mates are missing are kept, with a warning.'],
  ['-f --json', 'The counts go to --stats FILE as JSON, or to --metrics FILE as a table.'],
  ['-s', 'A summary always goes to standard error, and --stats FILE has all the counts.'],
  ['-d', 'The distance between optical duplicates is --optical-distance N.'],
  ['-t', "For samtools' tags use --tag-duplicates, and for sambamba's threads use -@ N."],
  ['--nthreads', 'Set the number of threads with -@ N.'],
  ['--duplicate-count', 'Use --tag-duplicates, which writes the size of each set as DS.'],
  ['--compression-level', 'Use --level N.'],
  ['--output-fmt', 'Use -O FORMAT.'],
  ['-S', "Leave it out: supplementary records always share their template's verdict."],
  ['-c', 'Leave it out: old duplicate flags are always cleared.'],
  [
    '-m --mode',
    "Leave it out: pairs are always compared by their 5' ends. For memory, use --memory.",
  ],
  ['--maxReadLength', 'Leave it out: reads of any length are compared.'],
  ['--no-multi-dup', 'Leave it out: every duplicate is always assigned to its survivor.'],
  ['--include-fails', 'Leave it out: reads that failed QC always take part, and rank last.'],
  ['-p --show-progress', 'Leave it out: a terminal shows progress unless you pass --quiet.'],
  ['--barcode-tag', 'Use --key tag,name=TAG for an exact match, or --umi TAG to allow for errors.'],
  ['--barcode-name', 'Use --key umi,from=name, or --umi name to allow for errors.'],
  [
    '--barcode-rgx',
    'Use --key umi,pattern=REGEX, or --umi name,pattern=REGEX to allow for errors.',
  ],
  ['--read-coords --coords-order', 'Use --pixel-pattern REGEX, with groups for tile, x and y.'],
  [
    '--hash-table-size --overflow-list-size --sort-buffer-size --io-buffer-size',
    'One option sizes every buffer: --memory SIZE.',
  ],
  [
    '-a --acceptDupMarks -e --excludeDups --discordantFile --splitterFile --unmappedFile ' +
      '--maxSplitCount --maxUnmappedBases --minIndelSize --minNonOverlap --minClipSize',
    'To extract reads, pipe SAM from sam-dedup --mark into samblaster --acceptDupMarks.',
  ],
]

/** Advice for the Picard options that have an equivalent in sam-dedup. */
const PICARD_HABITS: Partial<Record<PicardName, string>> = {
  INPUT: INPUT_IS_AN_OPERAND,
  OUTPUT: 'Name the output with -o.',
  METRICS_FILE: 'Metrics go to --metrics FILE.',
  REFERENCE_SEQUENCE: 'The nearest is --reference.',
  REMOVE_DUPLICATES: 'Duplicates are removed unless you pass --mark.',
  CREATE_INDEX: 'The nearest is --write-index.',
  TMP_DIR: 'The nearest is --tmp-dir.',
}

/** `word` is an option that we lack, such as `-r`, or an operand such as `I=in.bam`. */
export function habitRemedy(word: string): string | undefined {
  const habit = HABITS.find(([words]) => words.split(' ').includes(word))
  if (habit) return habit[1]
  if (/^-q\d+$/.test(word)) return mapqRemedy(word.slice('-q'.length))
  if (isJavaOption(word)) return `Limit memory with --memory SIZE. ${USE_PICARDS_FORM}`
  const name = picardName(word.replace(/^--?|=.*/gs, ''))
  return name && [PICARD_HABITS[name], USE_PICARDS_FORM].filter(Boolean).join(' ')
}

/** Refuses `-q 30`, which is a filter on MAPQ in samtools view, unless 30 is a file. */
export function checkMapqHabit(args: readonly string[]): void {
  const number = args.find((arg, i) => /^\d+$/.test(arg) && /^-u?q$/.test(args[i - 1] ?? ''))
  if (number === undefined || existsSync(number)) return
  throw new UsageError('-q means --quiet here, and takes no value', mapqRemedy(number))
}

export function mapqRemedy(min: string): string {
  return `To leave out the templates with a lower MAPQ, use --filter mapq,min=${min}.`
}
