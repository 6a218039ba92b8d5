// The options that the commands `java`, `picard` and `gatk` hand to Java.
import { quote, UsageError } from '../../util/errors.js'
import { MIB } from '../../util/limits.js'

/** Matches -X... and -Dproperty, but not -DS, Picard's short name for DUPLICATE_SCORING_STRATEGY. */
const SETTING = /^-(X|D[a-z]|D\w{2,}=)/
const SWITCH =
  /^-(server|d64|[ed]s?a|(en|dis)able(system)?assertions|verbose|javaagent|agent(lib|path)|-enable-preview)(:|$)/

/** The value of these is the next word, or follows an equals sign. */
const OPTION_WITH_VALUE =
  /^(-jar|-cp|-classpath|--(java-options|class-path|add-(opens|exports|modules|reads)|enable-native-access|illegal-access))(=|$)/

/** With -cp in place of -jar, this word comes before the tool's name. */
const MAIN_CLASS = 'picard.cmdline.PicardCommandLine'

/** What a process may take beyond --memory, as sam-dedup-limits(7) promises. */
const OVERHEAD_MIB = 256
const MIN_MEMORY_MIB = 16

export function isJavaOption(word: string): boolean {
  return [SETTING, SWITCH, OPTION_WITH_VALUE].some((pattern) => pattern.test(word))
}

export class JavaOptions {
  /** The words of the command line that are not for Java. */
  readonly otherWords: string[] = []
  private readonly options: string[] = []

  constructor(args: readonly string[]) {
    const rest = [...args]
    while (rest.length > 0) {
      const word = rest.shift()!
      if (OPTION_WITH_VALUE.test(word)) {
        const value = word.includes('=') ? word.replace(/^.*?=/, '') : rest.shift()
        if (value && word.startsWith('--java-options')) this.options.push(...value.split(/\s+/))
      } else if (isJavaOption(word)) this.options.push(word)
      else if (word !== MAIN_CLASS) this.otherWords.push(word)
    }
  }

  /** The value of the last option that starts with `prefix`, such as `-Djava.io.tmpdir=`. */
  get(prefix: string): string | undefined {
    return this.options.findLast((option) => option.startsWith(prefix))?.slice(prefix.length)
  }

  /** The --memory that keeps the whole process within -Xmx. */
  memory(warn: (message: string) => void): string | undefined {
    const limit = this.get('-Xmx')
    if (limit === undefined) return undefined
    const [, digits, unit] = /^(\d+)([kmgt]?)$/i.exec(limit) ?? []
    if (!Number(digits)) {
      throw new UsageError(
        `bad -Xmx ${quote(limit)}: expected a whole number and a unit`,
        'Write it as Java does, as in -Xmx3072m or -Xmx4g.',
      )
    }
    const bytes = Number(digits) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(unit.toLowerCase())
    const available = Math.floor(bytes / MIB) - OVERHEAD_MIB
    if (available < MIN_MEMORY_MIB) {
      const least = `${OVERHEAD_MIB + MIN_MEMORY_MIB} MB`
      warn(
        `-Xmx${limit} is below the lowest limit that sam-dedup can keep, so it may take ${least}.`,
      )
    }
    return `${Math.max(available, MIN_MEMORY_MIB)}M`
  }
}
