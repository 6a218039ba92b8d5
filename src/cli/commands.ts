// The seven commands and their options, as the table of stages gives them.
import * as z from 'zod/mini'
import { PIPELINE_OPTIONS } from '../pipeline/index.js'
import { STAGES } from '../stages/index.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import { flag, oneOf, type Option, type Options, text } from '../stages/table/option.js'
import type { Caller } from '../stages/table/settings.js'
import { OUTPUT_OPTION, RESOURCE_OPTIONS } from '../stages/table/shared-options.js'
import { kebabCase } from '../stages/table/spelling.js'
import { PAGE_NAMES } from './show-page.js'

export const PLANS = ['shell', 'dot']

const PLAN_OPTION = {
  plan: {
    schema: z.optional(oneOf(...PLANS)),
    value: '[shell|dot]',
    offers: PLANS,
    help: 'print the same run as a chain of the stages, or as a graph, and stop',
  },
} satisfies Options

/** Options that every command takes, but the library does not. */
const COMMAND_OPTIONS = {
  quiet: { schema: flag, letter: 'q', help: 'show no progress and no summary' },
  completion: { schema: flag, help: 'print a completion script for bash or zsh' },
  manual: {
    schema: z.optional(text),
    value: '[PAGE]',
    offers: PAGE_NAMES,
    help: 'show a page of the manual',
    default: "this command's",
  },
  version: { schema: flag, help: 'print the version' },
  help: { schema: flag, letter: 'h', help: 'print this help' },
} satisfies Options

export const ALL_OPTIONS = {
  ...OUTPUT_OPTION,
  ...PIPELINE_OPTIONS,
  ...PLAN_OPTION,
  ...COMMAND_OPTIONS,
}

export interface NamedOption extends Option {
  /** Its name in the library, such as `tmpDir`. */
  key: string
  /** Its name on the command line, such as `tmp-dir`. */
  name: string
}

export interface Command extends Caller {
  summary: string
  /** Command lines for --help. */
  examples: string[]
  options: NamedOption[]
  /** Missing for sam-dedup, which runs them all. */
  stage?: StageDefinition
  takesSeveralInputs: boolean
}

export const SAM_DEDUP: Command = {
  ...commandTaking('sam-dedup', ALL_OPTIONS),
  summary: 'Remove or mark duplicate reads in SAM, BAM or CRAM.',
  examples: [
    'sam-dedup in.bam -o out.bam --mark --metrics metrics.txt',
    'bwa mem ref.fa r1.fq r2.fq | sam-dedup --mark --sort --write-index -o out.bam',
    'sam-dedup MarkDuplicates I=in.bam O=out.bam M=metrics.txt',
  ],
}

export const COMMANDS = [
  SAM_DEDUP,
  ...STAGES.map((stage): Command => {
    const { name, summary, example, options } = stage
    const table = { ...OUTPUT_OPTION, ...options, ...RESOURCE_OPTIONS, ...COMMAND_OPTIONS }
    return { ...commandTaking(name, table), summary, examples: [example], stage }
  }),
]

export function commandNamed(name: string): Command {
  return COMMANDS.find((command) => command.name === name) ?? SAM_DEDUP
}

/** The option that a word such as `-o` or `--output` stands for, in any command. */
export function optionSpelled(word: string | undefined): NamedOption | undefined {
  return SAM_DEDUP.options.find(
    ({ name, letter }) => word === `--${name}` || (letter && word === `-${letter}`),
  )
}

function commandTaking(name: string, table: Options): Omit<Command, 'summary' | 'examples'> {
  // The input is an operand.
  const keys = Object.keys(table).filter((key) => key !== 'input' && !table[key].isLibraryOnly)
  return {
    name,
    keys,
    options: keys.map((key) => ({ ...table[key], key, name: kebabCase(key) })),
    takesSeveralInputs: 'input' in table,
    spell: (key) => (key === 'input' ? 'INPUT' : `--${kebabCase(key)}`),
    reference: `${name} --help`,
  }
}
