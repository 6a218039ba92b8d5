// --plan: what sam-dedup was asked to do, as a chain of the six commands.
import type { Settings } from '../pipeline.js'
import { STAGES } from '../stages/index.js'
import type { StageDefinition } from '../stages/table/definition.js'
import type { Given } from './arguments.js'
import { SAM_DEDUP } from './commands.js'

interface Step {
  stage: string
  words: string[]
  taps: readonly string[]
}

export function planOf(given: Given, settings: Settings): string {
  const taps: Partial<Record<string, string[]>> = settings.tap
  const steps = STAGES.map((stage): Step => {
    const { name, options } = stage
    const input =
      'input' in options && settings.input.join() !== '-' ? settings.input.map(asOperand) : []
    return {
      stage: name,
      words: [name, ...input, ...optionWords(stage, given)],
      taps: taps[name] ?? [],
    }
  })
  return given.get('plan')![0] === 'dot' ? asDot(steps) : asShell(steps)
}

export function shellLine(words: readonly string[]): string {
  return words
    .map((word) =>
      /^[\w@%+,./:-][\w@%+=,./:-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`,
    )
    .join(' ')
}

function optionWords({ options, uses }: StageDefinition, given: Given): string[] {
  return SAM_DEDUP.options.flatMap(({ key, name, letter }) => {
    const values = given.get(name)
    if (!values || !(key in options || uses.some((used) => used === key))) return []
    const option = name === 'output' ? `-${letter}` : `--${name}`
    if (values.length === 0) return [option]
    return values.flatMap((value) => (/^-./.test(value) ? [`--${name}=${value}`] : [option, value]))
  })
}

/** A path that starts with a dash would be taken for an option. */
function asOperand(path: string): string {
  return /^-./.test(path) ? `./${path}` : path
}

function asShell(steps: Step[]): string {
  const commands = steps.flatMap(({ words, taps }) =>
    taps.length > 0 ? [words, ['tee', ...taps.map(asOperand)]] : [words],
  )
  return commands.map(shellLine).join(' | ')
}

function asDot(steps: Step[]): string {
  const lines = steps.flatMap(({ stage, words, taps }, i) => [
    `${dotString(stage)} [label=${dotString(shellLine(words))}]`,
    ...(i > 0 ? [`${dotString(steps[i - 1].stage)} -> ${dotString(stage)}`] : []),
    ...taps.flatMap((file, n) => {
      const node = dotString(`${stage} tap ${n + 1}`)
      return [
        `${node} [label=${dotString(file)}, shape=note]`,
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
