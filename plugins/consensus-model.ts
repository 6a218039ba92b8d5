// Step 5 of rule 18: how much a vote counts, and how sure a call is.

export const MAX_QUALITY = 93
export const NO_CALL_QUALITY = 2

/** The chance of an error after the UMI was attached, as in PCR. Other copies can outvote it. */
const ERROR_AFTER_UMI = 10 ** -4
/** The chance of an error before the UMI was attached. All the copies of a strand share it. */
const ERROR_BEFORE_UMI = 10 ** -4.5

/** The chance of a wrong base after two chances of error, where the second may undo the first. */
function either(x: number, y: number): number {
  return x + y - (4 * x * y) / 3
}

/**
 * By a vote's quality, the log of how many times likelier it makes its own base than each other
 * base. The sum of these weights stands for the product of the likelihoods. They are multiples of
 * 2^-32, so that the sum is exact in any order, and equal votes always tie.
 */
export const WEIGHTS = Float64Array.from({ length: MAX_QUALITY + 1 }, (_, quality) => {
  const error = either(10 ** (-quality / 10), ERROR_AFTER_UMI)
  return Math.round(Math.log((1 - error) / (error / 3)) * 2 ** 32) / 2 ** 32
})

/** `odds` is the sum of the likelihoods of the other three bases, over that of the called base. */
export function qualityOf(odds: number): number {
  const error = either(ERROR_BEFORE_UMI, odds / (1 + odds))
  return Math.max(NO_CALL_QUALITY, Math.floor(-10 * Math.log10(error) + 0.001))
}

/** More weight than this leaves odds too small to change a quality. */
const DECISIVE_WEIGHT = 40
const SLOTS_PER_UNIT = 256
const cachedWeights = new Float64Array(DECISIVE_WEIGHT * SLOTS_PER_UNIT + 1)
const cachedQualities = new Uint8Array(cachedWeights.length)

/** The quality where all votes agree and have this weight, above 0. Most columns are such. */
export function unanimousQuality(sum: number): number {
  const weight = sum < DECISIVE_WEIGHT ? sum : DECISIVE_WEIGHT
  const slot = (weight * SLOTS_PER_UNIT) | 0
  if (cachedWeights[slot] !== weight) {
    cachedWeights[slot] = weight
    cachedQualities[slot] = qualityOf(3 * Math.exp(-weight))
  }
  return cachedQualities[slot]
}
