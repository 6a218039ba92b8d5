import { quote, reasonOf, UsageError } from '../../util/errors.js'

/** Finds an escape such as `\p`, or a nested class. JavaScript would give these another meaning. */
const JAVA_ONLY_SYNTAX = /(?<!\\)(?:\\\\)*(\\[AGHQRVXZehpPvz]|\[[^\]]*(?:&&|(?<!\\)\[))/

/** Matches the start of a capture group, and also escapes and classes, in which `(` starts none. */
const GROUP_START = /\\.|\[(?:\\.|[^\\\]])*\]|\((?!\?)|\(\?<\w+>/gs

/**
 * The --pixel-pattern for a READ_NAME_REGEX. Picard matches the whole name, and ignores any group
 * after the third.
 */
export function pixelPatternOf(regex: string): string {
  const bad = (reason: string): UsageError =>
    new UsageError(
      `bad READ_NAME_REGEX ${quote(regex)}: ${reason}`,
      "Give a pattern that both Java and JavaScript know, as in '.*_([0-9]+)_([0-9]+)_([0-9]+)', or null.",
    )
  const javaOnly = JAVA_ONLY_SYNTAX.exec(regex)?.[1]
  if (javaOnly) throw bad(`only Java knows ${javaOnly}`)
  try {
    RegExp(regex)
  } catch (error) {
    throw bad(reasonOf(error).replace(/^.*: /, '').toLowerCase())
  }
  let groups = 0
  const pattern = regex.replace(GROUP_START, (token) => {
    if (groups > 3 && /^\\[4-9k]/.test(token)) throw bad(`${token} may refer only to three groups`)
    return token.startsWith('(') && ++groups > 3 ? '(?:' : token
  })
  if (groups < 3) throw bad(`expected three groups, for tile, x and y, and found ${groups}`)
  return `^(?:${pattern})$`
}
