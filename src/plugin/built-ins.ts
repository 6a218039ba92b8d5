import plugins from '../../plugins/index.js'
import mapq, { filterOptions } from '../../plugins/mapq.js'
import type { Member, Plugin } from '../model/plugin.js'

export const BUILT_INS = new Map<string, Plugin<unknown>>(
  plugins.map((plugin) => [plugin.name, plugin]),
)

export function builtInNames(member: Member): string[] {
  return Array.from(BUILT_INS.keys()).filter((name) => member in BUILT_INS.get(name)!)
}

/**
 * `mapq` is a filter and a score under one name, and so is a plugin that copies its members. Returns
 * it with the filter's options if it is used as a filter, and without the filter if not. Any other
 * plugin is returned as it is. `member` is undefined under --plugin.
 */
export function withMapqResolved(
  plugin: Plugin<unknown>,
  member: Member | undefined,
  options: object,
): Plugin<unknown> {
  if (plugin.filter !== mapq.filter) return plugin
  const isFilter = member ? member === 'filter' : 'min' in options
  return isFilter ? { options: filterOptions, ...plugin } : { ...plugin, filter: undefined }
}
