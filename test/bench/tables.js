// The benchmark's results, as Markdown. Every part gives rows of the one table on the performance page.
//
// A row has `run` and `result`, and may have `beside`, `wall`, `cpu`, `peak` and `goals`. Each goal is
// its wording and whether it holds.

const ALLOWANCE_MB = 256
export const DEFAULT_MB = 512

const COLUMNS = {
  run: 'Run',
  beside: 'Beside',
  result: 'Result',
  wall: 'Wall, s',
  cpu: 'Processor, s',
  peak: 'Peak, MB',
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2
}

export function memoryGoal(megabytes, budget = DEFAULT_MB) {
  return [`at most ${budget + ALLOWANCE_MB} MB`, megabytes <= budget + ALLOWANCE_MB]
}

export function cellsOf(row) {
  return Object.keys(COLUMNS).map((column) => row[column] ?? '')
}

/** Prints the figures, and then the goals. */
export function printResults(rows) {
  printTable('Figures', [Object.values(COLUMNS), ...rows.map(cellsOf)])
  const goals = rows.flatMap(({ run, goals = [] }) =>
    goals.map(([goal, holds]) => [run, goal, verdict(holds)]),
  )
  printTable('Goals', [['Run', 'Goal', 'Holds'], ...goals])
}

export function printTable(title, [head, ...rows]) {
  if (rows.length === 0) return
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`)
  console.log([`\n### ${title}\n`, ...lines].join('\n'))
}

/** Says whether a goal holds. One that does not makes the exit status 1. */
export function verdict(holds) {
  if (!holds) process.exitCode = 1
  return holds ? 'yes' : 'NO'
}
