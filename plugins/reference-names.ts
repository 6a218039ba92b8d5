/** Maps each name and alias (`AN`) in a SAM header's @SQ lines to the reference's name (`SN`). */
export function referenceNames(header: readonly string[]): Map<string, string> {
  const names = new Map<string, string>()
  for (const line of header) {
    const name = /^@SQ.*?\tSN:([^\t]+)/.exec(line)?.[1]
    if (name === undefined) continue
    names.set(name, name)
    for (const alias of /\tAN:([^\t]+)/.exec(line)?.[1].split(',') ?? []) {
      if (!names.has(alias)) names.set(alias, name)
    }
  }
  return names
}
