// Rewrites the arguments that yargs would misread: clusters such as `-qObam`, and --plan and
// --manual without their optional values.
import { type Command, optionSpelled, PLANS } from './commands.js'
import { habitRemedy } from './habit-remedy.js'
import { noSuchOption } from './parser.js'

export function normalize(command: Command, args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length
  return args.flatMap((arg, i) => {
    const next: string | undefined = args[i + 1]
    if (i >= end) return [arg]
    if (arg === '--plan' && !PLANS.includes(next)) return ['--plan=shell']
    if (arg === '--manual' && !/^\w/.test(next ?? '')) return [`--manual=${command.name}`]
    return /^-[^-\d]./s.test(arg) ? splitCluster(command, arg) : [arg]
  })
}

/**
 * Splits `-u@4` or `-qObam` as samtools does. If an option takes a value, the rest of the word is
 * that value.
 */
function splitCluster(command: Command, cluster: string): string[] {
  const [word] = cluster.split('=')
  // These are long options with one dash. As a cluster, -output would write to a file called utput.
  const isLong = word.length > 2 && (optionSpelled(`-${word}`) || habitRemedy(word))
  if (isLong) throw noSuchOption(command, word)
  const words = []
  for (let at = 1; at < cluster.length; at++) {
    const letter = `-${cluster[at]}`
    const option = optionSpelled(letter)
    if (!option) throw noSuchOption(command, word.length > 3 ? word : letter)
    if (option.value && at + 1 < cluster.length) {
      const value = cluster.slice(at + 1).replace(/^=/, '')
      return [
        ...words,
        ...(value.startsWith('-') ? [`--${option.name}=${value}`] : [letter, value]),
      ]
    }
    words.push(letter)
  }
  return words
}
