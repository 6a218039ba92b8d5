import type { Context, Plugin, Template } from 'sam-dedup'

type Call = (template: Template, options?: object, context?: Context) => unknown

/** A built-in for a user's rule to call. Nobody has checked such options, so this does. */
export function checked<BuiltIn extends Plugin<unknown>>(plugin: BuiltIn): BuiltIn {
  const wrap =
    (call: Call): Call =>
    (template, options = {}, context) => {
      // A rule may give a pattern that is compiled already.
      const { pattern, ...others } = options as { pattern?: unknown }
      const result = plugin.options!.safeParse(pattern instanceof RegExp ? others : options)
      if (result.success) return call(template, options, context)
      const [{ path, message }] = result.error.issues
      const what = path.length > 0 ? `option ${path.join('.')}` : JSON.stringify(options)
      throw new Error(`${plugin.name} was given a bad ${what}: ${message}`)
    }
  const { score, key } = plugin as { score?: Call; key?: Call }
  return { ...plugin, ...(score && { score: wrap(score) }), ...(key && { key: wrap(key) }) }
}
