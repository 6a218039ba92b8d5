// --manual. It works even where npm has not installed the pages for man to find.
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { isatty } from 'node:tty'
import { fileURLToPath } from 'node:url'
import { manifest, PACKAGE_URL } from '../util/assets.js'
import { quote, UsageError } from '../util/errors.js'
import { nearest } from '../util/nearest.js'

/** The files of the manual, by short names such as `plugins` for sam-dedup-plugins(7). */
const PAGES = new Map(manifest().man.map((roff) => [shortName(basename(roff)), roff]))

export const PAGE_NAMES = [...PAGES.keys()]

/** Shows a page with man on a terminal. Elsewhere, or without man, returns it as Markdown. */
export async function showPage(name: string): Promise<string | undefined> {
  const roff = PAGES.get(shortName(name))
  if (!roff) {
    const meant = nearest(shortName(name), PAGE_NAMES)
    throw new UsageError(
      `the manual has no page ${quote(name)}`,
      meant ? `The nearest is ${meant}.` : `Its pages are ${PAGE_NAMES.join(', ')}.`,
    )
  }
  if (isatty(1)) {
    const { spawnSync } = await import('node:child_process')
    const { status } = spawnSync('man', [pathOf(roff)], { stdio: 'inherit' })
    if (status === 0) return undefined
  }
  return readFileSync(pathOf(`man/${basename(roff)}.md`), 'utf8').trimEnd()
}

function shortName(name: string): string {
  return name.replace(/^sam-dedup-/, '').replace(/\.\d$|\(\d\)$/, '')
}

function pathOf(file: string): string {
  return fileURLToPath(new URL(file, PACKAGE_URL))
}
