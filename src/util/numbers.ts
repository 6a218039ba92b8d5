/**
 * Writes 1234 as 1,234. `toLocaleString` would load locale data, which takes longer than processing
 * a small input.
 */
export function grouped(count: number): string {
  return `${count}`.replace(/\B(?=(\d{3})+$)/g, ',')
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`
}

export function sum<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0)
}

/** Returns `null` where it would divide by 0. */
export function ratio(part: number, whole = 0): number | null {
  return whole > 0 ? part / whole : null
}
