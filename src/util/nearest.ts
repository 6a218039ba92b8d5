import { closestMatch } from 'leven'

/** The name that `word` was probably meant to be: one that it starts, or one that is a slip or two away. */
export function nearest(word: string, names: Iterable<string>): string | undefined {
  const byLetters = new Map(Array.from(names, (name) => [lettersOf(name), name]))
  const typed = lettersOf(word)
  const all = [...byLetters.keys()]
  const maxDistance = typed.length < 4 ? 1 : Math.max(2, Math.floor(typed.length / 4))
  const longer = typed.length < 3 ? [] : all.filter((name) => name.startsWith(typed))
  const found =
    closestMatch(typed, longer) ?? closestMatch(typed, typed.length < 3 ? [] : all, { maxDistance })
  return byLetters.get(found ?? typed)
}

/** So `tmp-dir`, `tmpDir` and `TMP_DIR` are all one. */
function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '')
}
