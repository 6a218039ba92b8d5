// Views decode their fields in getters, which a spread or Object.keys would not see. A user's plugin
// gets them behind a proxy that makes them pass for plain objects.
import type { PluginTemplate } from '../model/lines.js'

interface View {
  toJSON(): object
}

const PLAIN: ProxyHandler<View> = {
  get: (view, name): unknown => Reflect.get(view, name),
  has: (view, name) => name in view.toJSON(),
  ownKeys: (view) => Object.keys(view.toJSON()),
  getOwnPropertyDescriptor: (view, name) => Object.getOwnPropertyDescriptor(view.toJSON(), name),
}

function plain<Fields extends object>(view: Fields): Fields {
  return 'toJSON' in view ? (new Proxy(view as View, PLAIN) as Fields) : view
}

export function plainView(template: PluginTemplate): PluginTemplate {
  const reads = template.reads as object[]
  for (let i = 0; i < reads.length; i++) reads[i] = plain(reads[i])
  return plain(template)
}
