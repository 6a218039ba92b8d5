import type { Context, Plugin } from 'sam-dedup'

type CheckedCall = (subject: unknown, options?: object, context?: Context) => unknown

/**
 * A copy of a built-in that checks its options on each call, for users' rules that call it
 * directly. With `allowsOthers`, options that it does not know are ignored.
 */
export function checked<BuiltIn extends Plugin<unknown>>(
  plugin: BuiltIn,
  { allowsOthers = false } = {},
): BuiltIn {
  const wrap =
    (call: CheckedCall): CheckedCall =>
    (subject, options = {}, context) => {
      // A rule may give a pattern that is compiled already.
      const { pattern, ...others } = options as { pattern?: unknown }
      const result = plugin.options!.safeParse(pattern instanceof RegExp ? others : options)
      const issue = result.success
        ? undefined
        : result.error.issues.find(({ path }) => path.length > 0 || !allowsOthers)
      if (!issue) return call(subject, options, context)
      const { path, message } = issue
      const what = path.length > 0 ? `option ${path.join('.')}` : JSON.stringify(options)
      throw new Error(`${plugin.name} was given a bad ${what}: ${message}`)
    }
  const calls = Object.entries(plugin).filter(([, member]) => typeof member === 'function')
  return {
    ...plugin,
    ...Object.fromEntries(calls.map(([name, call]) => [name, wrap(call as CheckedCall)])),
  }
}
