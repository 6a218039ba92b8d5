// Turns what the user gave an option into a plugin's code: a built-in, an arrow function, a file or
// a package.
import { existsSync } from 'node:fs'
import regions from '../../plugins/regions.js'
import { isFile } from '../io/input.js'
import type { Member, PluginChoice } from '../model/plugin.js'
import { DedupError, quote, UsageError } from '../util/errors.js'
import { nearest } from '../util/nearest.js'
import { BUILT_INS, builtInNames } from './built-ins.js'
import { describeThrown } from './failures.js'
import { type FileUse, registerUse } from './file-versions.js'
import { importPlugin, locate, packageFolders } from './import.js'
import { compileInline, INLINE_FILE, refuseBlockOfTags } from './inline.js'
import { isSelfContained } from './is-self-contained.js'
import { parseOptions } from './options.js'
import { optionTexts } from './with-options.js'

/** A plugin's code, which has not been checked yet. Only a file has the fields of FileUse. */
export interface FoundPlugin extends Partial<FileUse> {
  /** As the user gave it, without its options. */
  given: string
  /** An object with members, or a bare function. */
  exported: unknown
  /** Whether it is an arrow function that may run on several threads. */
  pure?: boolean
  /** All of a file's exports, of which `exported` is the default one if there is one. */
  module?: unknown
  /** The text of its options, split at each comma. */
  settings: string[]
  /** Its options, if a program gave them as an object. `settings` then only describes them. */
  options?: object
  /** Where a user's code is, as stack traces name it. */
  file?: string
}

const EXTENSIONS = ['.mjs', '.js', '.cjs', '.ts']

export async function findPlugin(
  choice: PluginChoice,
  member: Member | undefined,
): Promise<FoundPlugin> {
  if (Array.isArray(choice)) return findWithOptions(choice, member)
  const isFunction = typeof choice === 'string' ? isInline(choice) : typeof choice === 'function'
  if (isFunction && !member) {
    throw new UsageError(
      '--plugin cannot tell what a function alone is for',
      'Give it to --filter, --key, --score, --pick, --collapse or --add-tags.',
    )
  }
  if (typeof choice !== 'string') {
    return { given: `given as ${member ?? 'plugin'}`, exported: choice, settings: [] }
  }
  if (isFunction) {
    const given = quote(choice)
    if (member === 'tags') refuseBlockOfTags(choice, given)
    const exported = compileInline(choice, given)
    return {
      given,
      exported,
      pure: isSelfContained(choice, exported),
      settings: [],
      file: INLINE_FILE,
    }
  }
  const [given, ...settings] = splitChoice(choice)
  if (BUILT_INS.has(given)) return { given, exported: BUILT_INS.get(given), settings }
  const file = await locate(given)
  if (file === undefined) throw noSuchPlugin(given, member)
  const use = registerUse(file, settings.join())
  const module = await importPlugin(file, use.instance).catch((error: unknown) => {
    throw new DedupError(`plugin ${given}`, {
      code: 'ERR_PLUGIN',
      cause: `it does not load: ${describeThrown(error, file)}`,
      remedy: 'Correct the plugin, as sam-dedup-plugins(7) describes.',
    })
  })
  return { given, exported: defaultOf(module), module, settings, file, ...use }
}

async function findWithOptions(pair: unknown[], member: Member | undefined): Promise<FoundPlugin> {
  const [plugin, options] = pair
  if (pair.length !== 2 || typeof plugin === 'string' || Object(options) !== options) {
    throw new UsageError(
      'an array must hold a plugin object, and then an object of its options',
      'A name or a path takes its options after commas, as in random,seed=7.',
    )
  }
  const found = await findPlugin(plugin as PluginChoice, member)
  return { ...found, options: options as object, settings: optionTexts(options as object) }
}

/** The files that a plugin is known to read, each with what a message calls it. */
export function filesReadBy(choice: unknown): [path: string, role: string][] {
  if (Array.isArray(choice)) return choice[0] === regions ? bedFiles(choice[1]) : []
  if (typeof choice !== 'string') return []
  const [given, ...settings] = splitChoice(choice)
  if (given === regions.name) return bedFiles(parseOptions(given, settings))
  return !BUILT_INS.has(given) && isFile(given) ? [[given, 'a plugin']] : []
}

function bedFiles(options: unknown): [path: string, role: string][] {
  const paths = Object.values(regions.options.safeParse(options).data ?? {})
  return paths.filter((path) => typeof path === 'string').map((path) => [path, 'a BED file'])
}

/** Splits a name from its options at the commas, but never within a path. */
function splitChoice(choice: string): string[] {
  const parts = choice.split(',')
  for (let count = parts.length; count > 1; count--) {
    const path = parts.slice(0, count).join()
    if (isFile(path)) return [path, ...parts.slice(count)]
  }
  return parts
}

/** Whether the text is code: it holds `=>`, and is not the path of a file followed by options. */
function isInline(choice: string): boolean {
  return choice.includes('=>') && !isFile(splitChoice(choice)[0])
}

function noSuchPlugin(name: string, member: Member | undefined): UsageError {
  const names = member ? builtInNames(member) : []
  const meant = EXTENSIONS.map((extension) => name + extension).find(isFile) ?? nearest(name, names)
  if (!meant && existsSync(`${name}/.`)) {
    return new UsageError(
      `no plugin is called ${quote(name)}: that is a folder`,
      "Give the path of the module inside it, or install it with npm and give the package's name.",
    )
  }
  if (/^[./]/.test(name) || EXTENSIONS.some((extension) => name.endsWith(extension))) {
    return new UsageError(
      `no plugin is called ${quote(name)}: there is no such file`,
      meant ? `Did you mean ${meant}?` : 'Check its path, from the current folder.',
    )
  }
  const choices = new Intl.ListFormat('en', { type: 'disjunction' }).format([
    'the path of a file',
    'an installed package',
    ...(member ? ['an arrow function in single quotes'] : []),
    ...(names.length > 0 ? [`one of ${names.join(', ')}`] : []),
  ])
  return new UsageError(
    `no plugin is called ${quote(name)}`,
    `${meant ? `Did you mean ${meant}? ` : ''}Give ${choices}. ` +
      `Packages were looked for in the node_modules of ${packageFolders().join(', ')} and the folders above them.`,
  )
}

function defaultOf(module: unknown): unknown {
  const inner = (outer: unknown): unknown =>
    (outer as { default?: unknown } | undefined)?.default ?? outer
  // CommonJS compiled from a module has its default export one level further down.
  return inner(inner(module))
}
