import { withVisibleControls } from '../../../util/text.js'

/** HTML or SVG that is ready to be written. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[]

/** A template tag that escapes every string put into it, so names from the input stay text. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((source, part, i) => source + sourceOf(contents[i - 1]) + part))
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source
  if (typeof content === 'object') return content.map(sourceOf).join('')
  if (typeof content === 'number') return `${Number(content.toFixed(1))}`
  return withVisibleControls(content || '').replace(
    /[&<>"']/g,
    (sign) => `&#${sign.charCodeAt(0)};`,
  )
}
