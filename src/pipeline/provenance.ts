// Records in the @PG line which options decided the result. In a chain, each stage puts its options
// into the header line, and sam-write collects them from there.
import { isStandardInput } from '../io/input.js'
import type { Header } from '../model/header.js'
import type { HeaderLine } from '../model/lines.js'
import type { Commands } from '../model/step.js'
import type { Start } from '../run/line-stream.js'
import { type STAGE_OPTIONS, STAGES, writesLines } from '../stages/index.js'
import type { Invocation, StageDefinition } from '../stages/table/define-stage.js'
import type { Checked, GivenOptions } from '../stages/table/option.js'
import { optionWords } from '../stages/table/spelling.js'
import { version } from '../util/assets.js'
import { shellLine } from '../util/shell.js'
import { withoutSecrets } from '../util/urls.js'

/** The settings of all the stages. A stage that runs alone gets only its own options. */
export type StageSettings = Checked<typeof STAGE_OPTIONS> & Invocation

/** A --plugin option as `shellLine` spells it. */
const PLUGIN_OPTION = / --plugin (?:'[^']*'|\\'|[^\s'])+/g

/** The command-line arguments for the options that were given and that affect the result. */
export function decidingWords(
  { options }: Pick<StageDefinition, 'options'>,
  given: GivenOptions,
): string[] {
  const keys = Object.keys(options).filter((key) => options[key].decidesResult)
  return optionWords(keys, given)
}

/** The header line with the deciding options of a stage, in place of any earlier entry for it. */
export function withOptionsOf(
  stage: StageDefinition,
  line: HeaderLine,
  given: GivenOptions,
): HeaderLine {
  const words = decidingWords(stage, given)
  if (words.length === 0 && line.options?.[stage.name] === undefined) return line
  const { options: before, ...rest } = line
  const options = { ...before, [stage.name]: publicLine(words) }
  if (words.length === 0) delete options[stage.name]
  return Object.keys(options).length > 0 ? { ...rest, options } : rest
}

/** The command line for @PG: each stage that has options in the header line, piped into `writer`. */
export function chainLine({ options }: HeaderLine, writer: readonly string[]): string {
  const listed = STAGES.filter(({ name }) => typeof options?.[name] === 'string')
  return [...listed.map(({ name }) => `${name} ${options![name]}`), publicLine(writer)].join(' | ')
}

/**
 * Builds the commands that reports show. The options come from `stages`, which run in this process,
 * and from the header line for earlier stages.
 */
export function commandsOf(
  stages: readonly StageDefinition[],
  line: HeaderLine = { type: 'header', format: 1, lines: [] },
  settings: StageSettings,
): Commands {
  const { given } = settings
  const { source, options } = stages.reduce((to, stage) => withOptionsOf(stage, to, given), line)
  const inputs = stages.includes(STAGES[0]) ? settings.input : [source ?? '-']
  const files = inputs.map((input) =>
    typeof input !== 'string' || isStandardInput(input) ? 'INPUT' : input,
  )
  const rerun = [
    publicLine(['sam-dedup', ...files, ...optionWords(['reference'], given)]),
    ...STAGES.filter(writesLines).flatMap(({ name }) => options?.[name] ?? []),
  ].join(' ')
  // Several stages take --plugin, and sam-dedup hands one to them all.
  const seen = new Set<string>()
  const once = (option: string): string => (seen.has(option) ? '' : (seen.add(option), option))
  return { run: settings.commandLineOf(line), rerun: rerun.replace(PLUGIN_OPTION, once) }
}

/** A command line without the passwords and queries of its URLs. */
export function publicLine(words: readonly string[]): string {
  return shellLine(words.map(withoutSecrets))
}

export function outputHeaderOf({ header, line }: Start, settings: StageSettings): Header {
  const { comment, pgId, noPg } = settings
  const comments = comment.map((text) => `@CO\t${text}`)
  if (!line || noPg) return header.withLines(comments)
  const program = {
    name: 'sam-dedup',
    version: version(),
    commandLine: settings.commandLineOf(line),
  }
  return header.withLines([header.programLine(program, pgId), ...comments])
}
