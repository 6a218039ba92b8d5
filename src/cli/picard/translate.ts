// `sam-dedup MarkDuplicates ...`: Picard's command line, translated into the plain command.
// java-options.ts and picard-arguments.ts read the words, picard-options.ts says which options
// exist, sort-order.ts reads the input's header, and plain-options.ts produces the equivalent
// sam-dedup options.
import { mkdirSync } from 'node:fs'
import { checkFiles } from '../../pipeline/index.js'
import { type GivenOptions, isGiven } from '../../stages/table/option.js'
import { optionWords } from '../../stages/table/spelling.js'
import { version } from '../../util/assets.js'
import { DedupError, reasonOf, UsageError } from '../../util/errors.js'
import { shellLine } from '../../util/shell.js'
import { SAM_DEDUP } from '../commands.js'
import { parseArguments, settingsOf, type Typed } from '../parse-arguments.js'
import { SEE_THE_TABLE } from './checked-value.js'
import { JavaOptions } from './java-options.js'
import { OTHER_TOOL, otherToolError } from './other-tools.js'
import { PicardArguments } from './picard-arguments.js'
import { PICARD_NAMES, PICARD_OPTIONS, type PicardName } from './picard-options.js'
import { plainOptions } from './plain-options.js'
import { sortOrderOf } from './sort-order.js'

/** Either the arguments of the plain command to run, or text to print in place of a run. */
export type Translation = { args: string[] } | { text: string }

/** Java system properties that set the default of an option. */
const PROPERTIES: [prefix: string, name: PicardName][] = [
  ['-Djava.io.tmpdir=', 'TMP_DIR'],
  ['-Dsamjdk.compression_level=', 'COMPRESSION_LEVEL'],
  ['-Dsamjdk.create_index=', 'CREATE_INDEX'],
  ['-Dsamjdk.create_md5=', 'CREATE_MD5_FILE'],
  ['-Dsamjdk.reference_fasta=', 'REFERENCE_SEQUENCE'],
]

const HELP = `Usage: sam-dedup [-Xmx4g] MarkDuplicates I=in.bam O=out.bam M=metrics.txt [NAME=VALUE...]
       sam-dedup [-Xmx4g] MarkDuplicates -I in.bam -O out.bam -M metrics.txt [--NAME VALUE...]

Mark duplicates as Picard's MarkDuplicates does, with its options and its file names.
The long options of sam-dedup work here too, and win over Picard's.
With --plan, print the plain sam-dedup command that does the same, and stop.

${SEE_THE_TABLE}`

export function isPicardCommand(args: readonly string[]): boolean {
  const tool = toolOf(new JavaOptions(args))
  return tool === 'MarkDuplicates' || OTHER_TOOL.test(tool)
}

export async function translate(
  args: readonly string[],
  warn: (message: string) => void,
): Promise<Translation> {
  const java = new JavaOptions(args)
  const tool = toolOf(java)
  if (OTHER_TOOL.test(tool)) throw otherToolError(tool, args)
  const words = java.otherWords.toSpliced(java.otherWords.indexOf(tool), 1)
  const picard = new PicardArguments(words, warn)
  if (picard.isTrue('help')) return { text: HELP }
  if (picard.isTrue('version')) return { text: `Version:sam-dedup-${version()}` }
  const { plan, ...typed } = parseArguments(SAM_DEDUP, picard.plainWords, warn)
  if (typed.manual) return { args: picard.plainWords }
  for (const [prefix, name] of PROPERTIES) picard.setDefault(name, java.get(prefix))
  refuseUnsupported(picard)
  checkRequired(picard, typed)

  const tmpDir = typed.tmpDir ? undefined : picard.get('TMP_DIR')
  const resources = {
    memory: typed.memory ?? java.memory(warn),
    threads: java.get('-XX:ActiveProcessorCount='),
    tmpDir,
  }
  const order = await sortOrderOf(picard, { ...typed, plan }, warn)
  const options = overridden({ ...plainOptions(picard, order, typed), ...resources }, typed)
  const inputs = picard.all('INPUT').map((path) => path.replace(/^-(?=.)/, './-'))
  const plain = [...inputs, ...optionWords(Object.keys(options), options)]
  // The plain command knows nothing of the lists and files of options, and a plan never reaches it.
  const settings = settingsOf(SAM_DEDUP, parseArguments(SAM_DEDUP, plain, warn), plain)
  checkFiles(settings, picard.filesRead)
  if (plan === 'shell') return { text: shellLine(['sam-dedup', ...plain]) }
  if (plan) return { args: [...plain, `--plan=${String(plan)}`] }
  if (tmpDir) makeFolder(tmpDir)
  return { args: plain }
}

function toolOf(java: JavaOptions): string {
  return java.otherWords.find((word) => word !== '--plan') ?? ''
}

/** A typed option replaces the translated one. If it is repeatable, both apply, the typed one first. */
function overridden(translated: GivenOptions, typed: Typed): GivenOptions {
  const options = { ...translated }
  for (const [key, value] of Object.entries(typed)) {
    options[key] = Array.isArray(value) ? [value, translated[key]].flat().filter(isGiven) : value
  }
  return options
}

function refuseUnsupported(picard: PicardArguments): void {
  for (const name of PICARD_NAMES) {
    const { kind, default: fallback, instead } = PICARD_OPTIONS[name]
    if (kind !== 'refused' || (picard.get(name) ?? fallback) === fallback) continue
    throw new UsageError(
      `${name} is not supported, since the result would differ from Picard's`,
      `Leave it out. ${instead}.`,
    )
  }
}

function checkRequired(picard: PicardArguments, typed: Typed): void {
  const required = [['INPUT'], ['OUTPUT', typed.output], ['METRICS_FILE', typed.metrics]] as const
  for (const [name, override] of required) {
    if (override ?? picard.get(name)) continue
    throw new UsageError(
      `MarkDuplicates needs ${name}`,
      'Give all three files, as in I=in.bam O=out.bam M=metrics.txt.',
    )
  }
  const isCram = !typed.output && picard.get('OUTPUT')!.endsWith('.cram')
  if (isCram && !typed.reference && !picard.get('REFERENCE_SEQUENCE')) {
    throw new UsageError(
      'CRAM output needs REFERENCE_SEQUENCE',
      'Name the FASTA file that the reads were aligned to, as in R=reference.fa.',
    )
  }
  if (picard.has('ASSUME_SORTED') && picard.has('ASSUME_SORT_ORDER')) {
    throw new UsageError(
      'ASSUME_SORTED and ASSUME_SORT_ORDER cannot be used together',
      'Give ASSUME_SORT_ORDER alone.',
    )
  }
}

/** Picard makes a TMP_DIR that does not exist. */
function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true })
  } catch (error) {
    throw new DedupError(path, {
      cause: `cannot make this temp folder: ${reasonOf(error)}`,
      remedy: 'Give TMP_DIR a folder that you can write to.',
    })
  }
}
