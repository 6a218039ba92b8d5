import { readFileSync } from 'node:fs'
import { quote, reasonOf, UsageError } from '../../util/errors.js'
import { nearest } from '../../util/nearest.js'
import { optionSpelled, SAM_DEDUP } from '../commands.js'
import { mapqRemedy } from '../habit-remedy.js'
import { checkedValue, SEE_THE_TABLE } from './checked-value.js'
import { PICARD_NAMES, PICARD_OPTIONS, type PicardName, picardName } from './picard-options.js'

const ASSIGNMENT = /^(\w+)=(.*)$/s
const LIST_FILE = /\.(list|args)$/

/** By option, its values. One that was set to `null` has an empty list. */
type Values = Map<PicardName, string[]>

/** The options on a Picard command line, in either syntax: `NAME=VALUE` or `--NAME VALUE`. */
export class PicardArguments {
  /** The long options of the plain command that stood among Picard's, with their values. */
  readonly plainWords: string[] = []
  /** The lists and files of options that were read: by path, what a message calls each. */
  readonly filesRead = new Map<string, string>()
  private readonly values: Values = new Map()
  /** Used where `values` lacks the option: a boolean without a value, or a line of an OPTIONS_FILE. */
  private readonly defaults: Values = new Map()
  private readonly optionFiles = new Set<string>()

  constructor(
    words: readonly string[],
    private readonly warn: (message: string) => void,
  ) {
    this.read(words)
  }

  /** Whether the option was given at all, even as `null`. */
  has(name: PicardName): boolean {
    return this.values.has(name) || this.defaults.has(name)
  }

  all(name: PicardName): string[] {
    return this.values.get(name) ?? this.defaults.get(name) ?? []
  }

  /** An empty value counts as none. */
  get(name: PicardName): string | undefined {
    return this.all(name).at(0) || undefined
  }

  isTrue(name: PicardName): boolean {
    return this.get(name) === 'true'
  }

  isNull(name: PicardName): boolean {
    return this.has(name) && this.all(name).length === 0
  }

  setDefault(name: PicardName, value: string | undefined): void {
    if (value !== undefined && !this.has(name)) this.set(name, value)
  }

  private read(words: readonly string[]): void {
    const rest = [...words]
    while (rest.length > 0) {
      const word = rest.shift()!
      if (isPlainOption(word)) this.plainWords.push(word, ...takePlainValue(word, rest))
      else if (word.startsWith('-')) this.readDashed(word, rest)
      else this.readAssignment(word, rest)
    }
  }

  /** `--NAME VALUE` or `-NAME VALUE`. In this syntax a boolean may be T or F, or have no value. */
  private readDashed(word: string, rest: string[]): void {
    const name = dashedName(word)
    if (!name) throw unknownDashedOption(word, rest.at(0))
    const { type, isRepeatable } = PICARD_OPTIONS[name]
    const next = rest.at(0)
    if (type === 'boolean') {
      if (next === undefined || /^-|=/.test(next)) this.defaults.set(name, ['true'])
      else this.set(name, rest.shift()!.replace(/^t$/i, 'true').replace(/^f$/i, 'false'))
    } else if (next === undefined || dashedName(next) || isPlainOption(next)) {
      throw new UsageError(`${word} needs a value`, `Write ${word} VALUE.`)
    } else {
      const isList = isRepeatable && type !== 'options' && LIST_FILE.test(next)
      for (const value of isList ? this.itemsOf(name, next) : [next]) this.set(name, value)
      rest.shift()
    }
  }

  /** `NAME=VALUE`, with the name in any case. Picard also allows a space after the equals sign. */
  private readAssignment(word: string, rest: string[]): void {
    const [, spelling, value] = ASSIGNMENT.exec(word) ?? []
    if (spelling === undefined) {
      throw new UsageError(
        `${quote(word)} belongs to no option`,
        'Write NAME=VALUE or --NAME VALUE. Each input needs its own INPUT.',
      )
    }
    const name = picardName(spelling.toUpperCase())
    if (!name) throw noSuchOption(spelling, PICARD_NAMES)
    const next = value === '' && /^[^-]/.test(rest.at(0) ?? '') ? rest.shift() : undefined
    if (next && ASSIGNMENT.test(next)) {
      this.warn(`${word} is empty, so the next word is its value, as in Picard: ${quote(next)}.`)
    }
    this.assign(name, next ?? value, this.values)
  }

  /** In the syntax `NAME=VALUE`, Picard reads a boolean as false unless it is spelled true. */
  private assign(name: PicardName, value: string, into: Values): void {
    const isMisspelled =
      PICARD_OPTIONS[name].type === 'boolean' && !/^(true|false|null)$/i.test(value)
    if (isMisspelled) {
      this.warn(`${name}=${quote(value)} means false, as in Picard. Write true or false.`)
    }
    const isList = name === 'INPUT' && LIST_FILE.test(value)
    for (const item of isList ? this.itemsOf(name, value) : [value]) {
      this.set(name, isMisspelled ? 'false' : item, into)
    }
  }

  private set(name: PicardName, text: string, into = this.values): void {
    const { type, isRepeatable } = PICARD_OPTIONS[name]
    if (type === 'options') return this.readOptions(name, text)
    const values = text === 'null' && type !== 'boolean' ? [] : [checkedValue(name, text)]
    if (isRepeatable) {
      return void this.values.set(name, values.length > 0 ? [...this.all(name), ...values] : [])
    }
    const isSameBoolean = type === 'boolean' && this.get(name) === values[0]
    if (into === this.values && into.has(name) && !isSameBoolean) {
      throw new UsageError(`${name} is given more than once`, 'Give it once, as Picard requires.')
    }
    into.set(name, values)
  }

  /**
   * An `arguments_file` holds words of the command line. An `OPTIONS_FILE` has one `NAME=VALUE` on
   * each line, and may also hold options for Picard's other tools.
   */
  private readOptions(option: PicardName, path: string): void {
    if (path === 'null' || this.optionFiles.has(path)) return
    this.optionFiles.add(path)
    if (option === 'arguments_file') {
      return this.read(this.itemsOf(option, path).flatMap((line) => line.split(/\s+/)))
    }
    for (const line of this.linesOf(option, path)) {
      const [, spelling, value] = /^(.*?)=(.*)$/s.exec(line) ?? []
      if (spelling === undefined) {
        throw new UsageError(
          `the OPTIONS_FILE ${path} has the line ${quote(line)}`,
          'Write NAME=VALUE on each line.',
        )
      }
      const name = picardName(spelling.trim().toUpperCase())
      if (name) this.assign(name, value, this.defaults)
    }
  }

  private itemsOf(name: PicardName, path: string): string[] {
    return this.linesOf(name, path).map((line) => line.trim())
  }

  /** The lines of a file, without blank ones and comments. */
  private linesOf(name: PicardName, path: string): string[] {
    const isList = PICARD_OPTIONS[name].type !== 'options'
    this.filesRead.set(path, isList ? `the list for ${name}` : `the ${name}`)
    try {
      return readFileSync(path, 'utf8')
        .split(/[\r\n]/)
        .filter((line) => !/^\s*(#|$)/.test(line))
    } catch (error) {
      throw new UsageError(
        `cannot read the ${name} ${path}: ${reasonOf(error)}`,
        'Check its path and its permissions.',
      )
    }
  }
}

function dashedName(word: string): PicardName | undefined {
  return word.startsWith('-') ? picardName(word.replace(/^--?/, '')) : undefined
}

function isPlainOption(word: string): boolean {
  return word.startsWith('--') && !dashedName(word) && !!optionSpelled(word.split('=')[0])
}

/** Takes the next word if it is the option's value. One in brackets, as that of --plan, is optional. */
function takePlainValue(word: string, rest: string[]): string[] {
  const { value, offers } = optionSpelled(word) ?? {}
  const isValueNext = value?.startsWith('[') ? offers?.includes(rest[0]) : value
  return rest.splice(0, isValueNext ? 1 : 0)
}

function unknownDashedOption(word: string, next = ''): UsageError {
  const [, name, value] = ASSIGNMENT.exec(word.replace(/^--?/, '')) ?? []
  if (name && picardName(name)) {
    return new UsageError(
      `${quote(word)} mixes Picard's two syntaxes`,
      `Write --${name} ${value} or ${name}=${value}.`,
    )
  }
  // These filter on MAPQ in samtools view.
  const minMapq = /^(?:-q|--min-MQ)[ =]?(\d+)\b/.exec(`${word} ${next}`)?.[1]
  if (minMapq) return new UsageError(`MarkDuplicates has no option ${word}`, mapqRemedy(minMapq))
  const plainName = optionSpelled(word)?.name
  if (plainName) return noSuchOption(word, [], `--${plainName}`)
  const plainNames = SAM_DEDUP.options.map((option) => `--${option.name}`)
  return noSuchOption(word, /[A-Z]/.test(word) ? PICARD_NAMES : plainNames)
}

function noSuchOption(word: string, names: string[], meant = nearest(word, names)): UsageError {
  return new UsageError(
    `MarkDuplicates has no option ${word}`,
    meant ? `The nearest is ${meant}.` : SEE_THE_TABLE,
  )
}
