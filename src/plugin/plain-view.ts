// Views decode their fields in inherited getters, which a spread or Object.keys would not see. A
// user's plugin gets stand-ins that have those fields as their own. They are made once, and used again.
import type { PluginTemplate, Read } from '../model/lines.js'

const VIEW = Symbol('view')

const READ_FIELDS =
  'type index qname flag rname pos mapq cigar rnext pnext tlen seq qual tags tagTypes end fivePrime strand totalQuality'

type StandIn<View> = View & { [VIEW]: View }

function describe(names: string[]): PropertyDescriptorMap {
  const fields = names.map((name) => {
    function get(this: StandIn<Record<string, unknown>>): unknown {
      return this[VIEW][name]
    }
    return [name, { get, enumerable: true }] as const
  })
  function inspect(this: object): object {
    return { ...this }
  }
  return {
    ...Object.fromEntries(fields),
    [VIEW]: { value: undefined, writable: true },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: inspect },
  }
}

/** It takes no new fields, which would still be there for the next template. */
function standIn<View>(fields: PropertyDescriptorMap): StandIn<View> {
  return Object.preventExtensions(Object.defineProperties({}, fields)) as StandIn<View>
}

/** What has no `toJSON` is a plain object already. */
function show<View extends object>(view: View, by: StandIn<View>): View {
  if (!('toJSON' in view)) return view
  by[VIEW] = view
  return by
}

/** Each result is valid until the next call. */
export function plainViews(): (template: PluginTemplate) => PluginTemplate {
  const readFields = describe(READ_FIELDS.split(' '))
  const readStandIns = [standIn<Read>(readFields), standIn<Read>(readFields)]
  const templateStandIn = standIn<PluginTemplate>(describe(['qname', 'library', 'reads']))
  return (template) => {
    const reads = template.reads as Read[]
    for (let i = 0; i < reads.length; i++) {
      reads[i] = show(reads[i], (readStandIns[i] ??= standIn(readFields)))
    }
    return show(template, templateStandIn)
  }
}
