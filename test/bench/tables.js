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

export function lineOf(row) {
  return inCells(Object.keys(COLUMNS).map((column) => row[column] ?? ''))
}

/** Prints the figures, and then the goals. A goal that is missed makes the exit status 1. */
export function printResults(rows) {
  printTable(Object.values(COLUMNS), rows.map(lineOf))
  const goals = rows.flatMap(({ run, goals = [] }) => goals.map((goal) => [run, ...goal]))
  printTable(
    ['Run', 'Goal', 'Holds'],
    goals.map(([run, goal, holds]) => inCells([run, goal, holds ? 'yes' : 'NO'])),
  )
  if (goals.some(([, , holds]) => !holds)) process.exitCode = 1
}

function printTable(head, lines) {
  if (lines.length === 0) return
  console.log(['', inCells(head), inCells(head.map(() => '---')), ...lines].join('\n'))
}

function inCells(cells) {
  return `| ${cells.join(' | ')} |`
}
