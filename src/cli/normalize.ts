// Spells out what yargs would misread: clusters of letters, and values that may be left out.
import { type Command, optionSpelled, PLANS } from './commands.js'
import { noSuchOption } from './parser.js'

export function normalized(command: Command, args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length
  return args.flatMap((arg, i) => {
    const next: string | undefined = args[i + 1]
    if (i >= end) return [arg]
    if (arg === '--plan' && !PLANS.includes(next)) return ['--plan=shell']
    if (arg === '--manual' && !/^\w/.test(next ?? '')) return [`--manual=${command.name}`]
    return /^-[^-\d]./s.test(arg) ? splitCluster(command, arg) : [arg]
  })
}

/** As samtools reads `-u@4` or `-qObam`: flags, then perhaps a letter whose value is the rest. */
function splitCluster(command: Command, cluster: string): string[] {
  const [word] = cluster.split('=')
  // Read as a cluster, -output would write to a file called utput.
  if (optionSpelled(`-${word}`)) throw noSuchOption(command, word)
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
