// The seven commands and their options, as the table of stages gives them.
import * as z from 'zod/mini'
import { PIPELINE_OPTIONS } from '../pipeline.js'
import { STAGES } from '../stages/index.js'
import type { StageDefinition } from '../stages/table/definition.js'
import { flag, oneOf, type Option, type Options } from '../stages/table/option.js'
import { OUTPUT_OPTION, RESOURCE_OPTIONS } from '../stages/table/shared-options.js'

export const PLANS = ['shell', 'dot']

/** What the library has no use for. */
export const COMMAND_OPTIONS = {
  quiet: { schema: flag, letter: 'q', help: 'show no progress and no summary' },
  plan: {
    schema: z.optional(oneOf(...PLANS)),
    value: '[shell|dot]',
    offers: PLANS,
    help: 'print the equivalent chain of stages, or its graph, and stop',
  },
} satisfies Options

export interface NamedOption extends Option {
  /** As the library spells it, and as a command does. */
  key: string
  name: string
}

export interface Command extends Pick<StageDefinition, 'name' | 'summary' | 'example'> {
  options: NamedOption[]
  /** Missing for sam-dedup, which runs them all. */
  stage?: StageDefinition
}

export const SAM_DEDUP: Command = {
  name: 'sam-dedup',
  summary: 'Remove or mark duplicate reads in SAM, BAM or CRAM.',
  example: 'sam-dedup in.bam -o out.bam --mark --metrics metrics.txt',
  options: named({ ...OUTPUT_OPTION, ...PIPELINE_OPTIONS, ...COMMAND_OPTIONS }),
}

export const STAGE_COMMANDS = STAGES.map((stage): Command => {
  const options = {
    ...OUTPUT_OPTION,
    ...stage.options,
    ...RESOURCE_OPTIONS,
    quiet: COMMAND_OPTIONS.quiet,
  }
  return { ...stage, options: named(options), stage }
})

export function commandNamed(name: string): Command {
  return STAGE_COMMANDS.find((command) => command.name === name) ?? SAM_DEDUP
}

export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, '-$&').toLowerCase()
}

/** The input is an operand, and a function cannot be typed. */
function named(options: Options): NamedOption[] {
  return Object.entries(options)
    .filter(([key]) => key !== 'input' && key !== 'onWarning')
    .map(([key, option]) => ({ ...option, key, name: kebabCase(key) }))
}
