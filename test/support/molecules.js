// Rule 12, by comparing all pairs.
import { editDistance } from './ragged-ends.js'

/** Takes a UMI for each template. Returns a map from each UMI to the one that starts its molecule. */
export function naiveMolecules(umis, { method = 'directional', distance = 1, hasIndels } = {}) {
  const counts = new Map()
  for (const umi of umis) counts.set(umi, (counts.get(umi) ?? 0) + 1)
  const mismatches = (a, b) =>
    a.length === b.length ? [...a].filter((letter, i) => letter !== b[i]).length : Infinity
  const reaches = (a, b) =>
    (hasIndels ? editDistance : mismatches)(a, b) <= distance &&
    (method === 'cluster' || counts.get(a) >= 2 * counts.get(b) - 1)

  const ranked = [...counts.keys()].sort(
    (a, b) => counts.get(b) - counts.get(a) || (a < b ? -1 : 1),
  )
  const starts = new Map()
  for (const start of ranked) {
    if (starts.has(start)) continue
    const reached = new Set([start])
    for (const a of reached) {
      for (const b of ranked) if (!reached.has(b) && reaches(a, b)) reached.add(b)
    }
    for (const umi of reached) if (!starts.has(umi)) starts.set(umi, start)
  }
  return { starts, counts }
}
