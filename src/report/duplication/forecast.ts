// How many molecules a library yields at another depth.
import { sum } from '../../util/numbers.js'
import type { DoubledDepth, ForecastPoint, SetSizes } from './report.js'

const MULTIPLES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10]

/** With fewer molecules than this seen more than once, the curve's bend is mostly noise. */
export const FEWEST_SETS_WITH_COPIES = 30

/**
 * `sizes` must leave out optical copies, which say nothing of the library. The result stops at
 * today's depth if too few molecules were seen more than once.
 */
export function forecastOf(sizes: SetSizes): ForecastPoint[] {
  const entries = Object.entries(sizes)
  const seen = sum(entries, ([, sets]) => sets)
  const [f1, f2, f3] = [1, 2, 3].map((size) => sizes[size] ?? 0)
  const moleculesAt = (multiple: number): number =>
    multiple <= 1
      ? sum(entries, ([size, sets]) => sets * (1 - (1 - multiple) ** Number(size)))
      : seen + newMolecules(f1, f2, f3, multiple - 1)
  return MULTIPLES.filter((multiple) => multiple <= 1 || seen - f1 >= FEWEST_SETS_WITH_COPIES).map(
    (multiple) => ({ multiple, molecules: Math.round(moleculesAt(multiple)) }),
  )
}

/**
 * The molecules that `t` times today's reads would add, given how many were seen once, twice and
 * three times. Each molecule is taken to be read at a Poisson rate of its own, and the rates to
 * follow a gamma distribution of shape `k`.
 */
function newMolecules(f1: number, f2: number, f3: number, t: number): number {
  if (f1 === 0 || f2 === 0) return f1 * t
  const b = (3 * f3) / f2 - (2 * f2) / f1
  if (b <= 0) {
    // The counts show no overdispersion, so assume one Poisson rate for all molecules.
    const unseen = f1 ** 2 / (2 * f2)
    return -unseen * Math.expm1((-t * f1) / unseen)
  }
  const k = (2 * f2) / (f1 * b) - 1
  const log = Math.log1p(b * t)
  return (f1 / b) * (k === 0 ? log : -Math.expm1(-k * log) / k)
}

/** Adds up the forecasts that reach twice the depth. Returns nothing if none does. */
export function atTwiceTheDepth(forecasts: readonly ForecastPoint[][]): DoubledDepth | undefined {
  const at = (forecast: ForecastPoint[], wanted: number): number | undefined =>
    forecast.find(({ multiple }) => multiple === wanted)?.molecules
  const known = forecasts.filter((forecast) => at(forecast, 2) !== undefined)
  if (known.length === 0) return undefined
  const molecules = sum(known, (forecast) => at(forecast, 1)!)
  return { molecules, added: sum(known, (forecast) => at(forecast, 2)!) - molecules }
}
