// --plan: what sam-dedup was asked to do, as a chain of the six commands.
import { basename } from 'node:path'
import { isStandardInput } from '../io/input.js'
import { makesFile } from '../io/output.js'
import { isGzipName } from '../phases/write/write-ndjson.js'
import { checkFiles, printsAnswer, type Settings, stagesOf } from '../pipeline/index.js'
import { publicLine } from '../pipeline/provenance.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import { optionWords } from '../stages/table/spelling.js'
import { shellLine } from '../util/shell.js'
import { isUrl, withoutSecrets } from '../util/urls.js'
import { SAM_DEDUP } from './commands.js'
import type { Typed } from './parse-arguments.js'

interface PlannedCommand {
  stage: StageDefinition
  words: string[]
  taps: readonly string[]
}

export function planOf(typed: Typed, settings: Settings): string {
  // No stage of the chain sees the files of the others, so none could refuse a collision.
  checkFiles(settings)
  const taps: Partial<Record<string, string[]>> = settings.tap
  const steps = stagesOf(settings).map((stage, i, all): PlannedCommand => {
    const itsTaps = taps[stage.name] ?? []
    const isRead = i < all.length - 1 || itsTaps.length > 0
    // With --explain or --compare, pick-best writes its lines only if -o is given.
    const output = isRead && 'explain' in stage.options && printsAnswer(settings) ? ['-o', '-'] : []
    return {
      stage,
      words: [...wordsOf(stage, withFallbackSample(typed)), ...output],
      taps: itsTaps,
    }
  })
  return typed.plan === 'dot' ? asDot(steps) : asShell(steps)
}

/**
 * The metrics may name a piped input's sample after the output file. In a chain pick-best cannot
 * see that name, so the plan passes it as --fallback-sample.
 */
function withFallbackSample(typed: Typed): Typed {
  const { input = ['-'], output, metrics, report, sample } = typed
  const isPiped = !input.some(isNamedInput)
  const isNeeded =
    isPiped && (metrics ?? report) && !sample && makesFile(output as string | undefined)
  return isNeeded ? { fallbackSample: basename(output as string), ...typed } : typed
}

function wordsOf({ name, options, uses }: StageDefinition, typed: Typed): string[] {
  const { input = ['-'] } = typed
  const operands = 'input' in options && input.join() !== '-' ? input.map(asOperand) : []
  const keys = SAM_DEDUP.keys.filter((key) => key in options || uses.some((used) => used === key))
  return [name, ...operands, ...optionWords(keys, typed)]
}

function isNamedInput(path: string): boolean {
  return !isStandardInput(path) && (isUrl(path) || makesFile(path))
}

/** A path that starts with a dash would be taken for an option. */
function asOperand(path: string): string {
  return /^-./.test(path) ? `./${path}` : path
}

/** The chain must be able to run, so its URLs keep their passwords and queries. */
function asShell(steps: PlannedCommand[]): string {
  const commands = steps.flatMap(({ words, taps }) => [shellLine(words), ...taps.map(teeInto)])
  const endsInTee = steps.at(-1)!.taps.length > 0
  return commands.join(' | ') + (endsInTee ? ' > /dev/null' : '')
}

/** A command that copies its input to a file and to its output. */
function teeInto(file: string): string {
  const name = shellLine([asOperand(file)])
  // Unlike tee >(gzip), this works in any POSIX shell, and ends only when the file is whole.
  return isGzipName(file) ? `{ tee /dev/fd/3 | gzip > ${name}; } 3>&1` : `tee ${name}`
}

function asDot(steps: PlannedCommand[]): string {
  const lines = steps.flatMap(({ stage: { name: stage }, words, taps }, i) => [
    `${dotString(stage)} [label=${dotString(publicLine(words))}]`,
    ...(i > 0 ? [`${dotString(steps[i - 1].stage.name)} -> ${dotString(stage)}`] : []),
    ...taps.flatMap((file, n) => {
      const node = dotString(`${stage} tap ${n + 1}`)
      return [
        `${node} [label=${dotString(withoutSecrets(file))}, shape=note]`,
        `${dotString(stage)} -> ${node} [style=dashed]`,
      ]
    }),
  ])
  return [
    'digraph "sam-dedup" {',
    ...['node [shape=box]', ...lines].map((line) => `  ${line};`),
    '}',
  ].join('\n')
}

function dotString(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;').replace(/\r?\n/g, '\\n')}"`
}
