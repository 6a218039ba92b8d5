// Records in the @PG line which options decided the result. In a chain, each stage notes its
// options in the header line, and sam-write collects them from there.
import type { Message } from '../run/message.js'
import type { Run } from '../run/run.js'
import type { Stage } from '../run/stage.js'
import type { HeaderLine } from '../model/lines.js'
import { lineStages, type StageSettings } from './assemble.js'
import { STAGES } from '../stages/index.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import type { GivenOptions } from '../stages/table/option.js'
import { optionWords } from '../stages/table/spelling.js'
import { shellLine } from '../util/shell.js'
import { withoutSecrets } from '../util/urls.js'

/** The command-line arguments for the options that were given and that affect the result. */
export function decidingWords(
  { options }: Pick<StageDefinition, 'options'>,
  given: GivenOptions,
): string[] {
  const keys = Object.keys(options).filter((key) => options[key].decidesResult)
  return optionWords(keys, given)
}

/**
 * Builds stages that run on NDJSON lines. Each records in the header line those of its options that
 * affect the result, replacing any earlier entry for that stage.
 */
export async function lineStagesWithNotes(
  definitions: readonly StageDefinition[],
  settings: StageSettings,
  run: Run,
): Promise<Stage[]> {
  return (await lineStages(definitions, settings, run)).map((stage, i): Stage => {
    const words = decidingWords(definitions[i], settings.given)
    const noted = (message: Message): Message =>
      message.type === 'start' && message.line
        ? { ...message, line: withNote(message.line, definitions[i].name, words) }
        : message
    return {
      step: (message) => stage.step(noted(message)),
      // sam-parse makes the header line itself.
      async *finish() {
        for await (const message of stage.finish()) yield noted(message)
      },
    }
  })
}

/**
 * The command line for @PG: each stage that noted options in the header line, piped into `writer`.
 */
export function chainLine({ options }: HeaderLine, writer: readonly string[]): string {
  const noted = STAGES.filter(({ name }) => typeof options?.[name] === 'string')
  return [...noted.map(({ name }) => `${name} ${options![name]}`), publicLine(writer)].join(' | ')
}

/** A command line without the passwords and queries of its URLs. */
export function publicLine(words: readonly string[]): string {
  return shellLine(words.map(withoutSecrets))
}

function withNote(line: HeaderLine, stage: string, words: readonly string[]): HeaderLine {
  if (words.length === 0 && line.options?.[stage] === undefined) return line
  const { options: before, ...rest } = line
  const options = { ...before, [stage]: publicLine(words) }
  if (words.length === 0) delete options[stage]
  return Object.keys(options).length > 0 ? { ...rest, options } : rest
}
