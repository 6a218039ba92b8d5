/** A line that a POSIX shell splits into these words again. */
export function shellLine(words: readonly string[]): string {
  return words.map(shellWord).join(' ')
}

function shellWord(word: string): string {
  const isPlain = /^[\w@%+,./:-][\w@%+=,./:-]*$/.test(word)
  return isPlain ? word : `'${word.replaceAll("'", `'\\''`)}'`
}
