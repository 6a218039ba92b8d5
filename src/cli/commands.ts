// The commands and their options. --help, --plan and completion are all made from these tables.
import { builtInNames } from '../plugin/built-ins.js'
import type { StageName } from '../setup/stages.js'

export type Command = StageName | 'sam-dedup'

export const SUMMARIES: Record<Command, string> = {
  'sam-parse': 'Turn SAM, BAM or CRAM into NDJSON.',
  'annotate-5p': "Add each alignment's unclipped 5' position and its total quality.",
  'pair-group': 'Join the records of each read name into one template.',
  'dedup-key': 'Give each template the key that its duplicates share.',
  'pick-best': 'Keep the best template of each key.',
  'sam-write': 'Turn NDJSON into SAM, BAM, CRAM or Parquet.',
  'sam-dedup': 'Remove or mark duplicate reads in SAM, BAM or CRAM.',
}

export const STAGES = Object.keys(SUMMARIES).filter((name) => name !== 'sam-dedup') as StageName[]

export interface Option {
  name: string
  letter?: string
  /** What its value is called. A flag has none. */
  value?: string
  isRepeatable?: boolean
  /** The values that completion offers. */
  offers?: readonly string[]
  /** The stages that use it. sam-dedup takes every option. */
  stages: readonly StageName[]
  help: string
}

export const PLANS = ['shell', 'dot']

const ENDS: StageName[] = ['sam-parse', 'sam-write']
const HOLDERS: StageName[] = ['pair-group', 'pick-best', 'sam-write']

export const OPTIONS: readonly Option[] = [
  {
    name: 'output',
    letter: 'o',
    value: 'FILE',
    stages: STAGES,
    help: 'write here (default: standard output)',
  },
  {
    name: 'unpaired',
    value: 'keep|drop',
    offers: ['keep', 'drop'],
    stages: ['pair-group'],
    help: 'drop leaves out templates with fewer than two primary records (default: keep)',
  },
  {
    name: 'key',
    offers: builtInNames('key'),
    value: 'PLUGIN',
    isRepeatable: true,
    stages: ['dedup-key'],
    help: `refine the key with a file, a package, or ${builtInNames('key').join(', ')}; repeatable`,
  },
  {
    name: 'score',
    offers: builtInNames('score'),
    value: 'PLUGIN',
    stages: ['pick-best'],
    help: `the scoring rule: a file, a package, or ${builtInNames('score').join(', ')} (default: total-quality)`,
  },
  {
    name: 'mark',
    stages: ['pick-best'],
    help: 'keep duplicates and set 0x400 (default: remove them)',
  },
  { name: 'stats', value: 'FILE', stages: ['pick-best'], help: 'write the counts as JSON' },
  {
    name: 'metrics',
    value: 'FILE',
    stages: ['pick-best'],
    help: "write Picard's DuplicationMetrics table",
  },
  {
    name: 'sample',
    value: 'NAME',
    stages: ['pick-best'],
    help: "the sample's name in the metrics (default: the input's)",
  },
  {
    name: 'optical-distance',
    value: 'N',
    stages: ['pick-best'],
    help: 'pixels between optical duplicates; 0 turns them off (default: 100)',
  },
  { name: 'tag-duplicates', stages: ['pick-best'], help: 'write the tags DT, DS and DI' },
  {
    name: 'output-format',
    letter: 'O',
    value: 'FORMAT',
    offers: ['sam', 'bam', 'cram', 'parquet'],
    stages: ['sam-write'],
    help: 'sam, bam, cram or parquet (default: by the extension of -o, else sam)',
  },
  {
    name: 'level',
    letter: 'l',
    value: 'N',
    stages: ['sam-write'],
    help: 'compression level, 0 to 9',
  },
  { name: 'uncompressed', letter: 'u', stages: ['sam-write'], help: 'write uncompressed BAM' },
  {
    name: 'write-index',
    stages: ['sam-write'],
    help: 'write a BAI or CSI index beside the output',
  },
  { name: 'no-pg', stages: ['sam-write'], help: 'add no @PG line' },
  { name: 'allow-truncated', stages: ['sam-write'], help: 'accept NDJSON that lacks its end line' },
  { name: 'reference', value: 'FASTA', stages: ENDS, help: 'the reference for CRAM' },
  {
    name: 'threads',
    letter: '@',
    value: 'N',
    stages: ENDS,
    help: 'worker threads (default: the available cores, up to 8)',
  },
  {
    name: 'memory',
    value: 'SIZE',
    stages: STAGES,
    help: 'hold this much, and spill the rest to disk (default: 512M)',
  },
  {
    name: 'tmp-dir',
    value: 'DIR',
    stages: STAGES,
    help: "where to spill (default: the system's temp folder)",
  },
  { name: 'quiet', letter: 'q', stages: STAGES, help: 'show no progress and no summary' },
  {
    name: 'plan',
    value: '[shell|dot]',
    offers: PLANS,
    stages: [],
    help: 'print the equivalent chain of stages, or its graph, and stop',
  },
  {
    name: 'tap',
    value: 'STAGE=FILE',
    offers: STAGES.slice(0, -1).map((stage) => `${stage}=`),
    isRepeatable: true,
    stages: [],
    help: "also write that stage's NDJSON to a file; repeatable",
  },
  {
    name: 'explain',
    value: 'QNAME',
    stages: [],
    help: "print a template's key and rivals, and why it won or lost",
  },
]

/** Every stage takes these, so that a script can pass them to all, but only some have a use for them. */
export const USERS: Record<string, readonly StageName[] | undefined> = {
  output: ['sam-write'],
  memory: ['sam-parse', ...HOLDERS],
  'tmp-dir': HOLDERS,
  quiet: ['sam-parse', 'pick-best'],
}

export function optionsOf(command: Command): Option[] {
  return OPTIONS.filter(({ stages }) => command === 'sam-dedup' || stages.includes(command))
}
