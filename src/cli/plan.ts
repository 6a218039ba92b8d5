// --plan: what sam-dedup was asked to do, as a chain of the six commands.
import type { Settings } from '../options.js'
import type { StageName } from '../setup/stages.js'
import type { Given } from './arguments.js'
import { OPTIONS, STAGES, USERS } from './commands.js'

interface Step {
  stage: StageName
  words: string[]
  taps: readonly string[]
}

export function planOf(given: Given, settings: Settings): string {
  const steps = STAGES.map((stage): Step => {
    const input = stage === 'sam-parse' && settings.input !== '-' ? [asOperand(settings.input)] : []
    const taps = stage === 'sam-write' ? [] : (settings.tap[stage] ?? [])
    return { stage, words: [stage, ...input, ...optionWords(stage, given)], taps }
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

function optionWords(stage: StageName, given: Given): string[] {
  return OPTIONS.flatMap(({ name, letter, stages }) => {
    const values = given.get(name)
    if (!values || !(USERS[name] ?? stages).includes(stage)) return []
    const option = name === 'output' ? `-${letter}` : `--${name}`
    if (values.length === 0) return [option]
    return values.flatMap((value) => (/^-./.test(value) ? [`--${name}=${value}`] : [option, value]))
  })
}

/** A path that starts with a dash would be taken for an option. */
function asOperand(path: string): string {
  return path.startsWith('-') ? `./${path}` : path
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
