// The benchmark's results, as Markdown.

const ALLOWANCE_MB = 256
export const DEFAULT_MB = 512

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1]
}

export function printTable(title, [head, ...rows]) {
  if (rows.length === 0) return
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`)
  console.log([`\n### ${title}\n`, ...lines].join('\n'))
}

/** Says whether a figure holds. One that does not makes the exit status 1. */
export function verdict(holds) {
  if (!holds) process.exitCode = 1
  return holds ? 'yes' : 'NO'
}

export function isWithinMemory(megabytes, budget = DEFAULT_MB) {
  return megabytes <= budget + ALLOWANCE_MB
}
