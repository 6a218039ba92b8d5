/** `short` is how samtools prints a float. `exact` adds digits where six would change the value. */
export type FloatStyle = 'short' | 'exact'

const SHORT_DIGITS = 6
const EXACT_DIGITS = 9

/** Spelling is slow, and tags repeat few values, so the latest spellings are kept. */
const MAX_KEPT = 4096
const spellings = { short: new Map<number, string>(), exact: new Map<number, string>() }

export function spellFloat(value: number, style: FloatStyle): string {
  const float = Math.fround(value)
  // A Map takes -0 for 0.
  if (float === 0) return Object.is(float, -0) ? '-0' : '0'
  const kept = spellings[style]
  if (kept.size === MAX_KEPT) kept.clear()
  if (!kept.has(float)) kept.set(float, spell(float, style))
  return kept.get(float)!
}

function spell(float: number, style: FloatStyle): string {
  if (Number.isNaN(float)) return 'nan'
  if (float < 0) return `-${spell(-float, style)}`
  if (float === Infinity) return 'inf'
  for (let digits = SHORT_DIGITS; ; digits++) {
    const text = formatG(float, digits)
    if (style === 'short' || digits === EXACT_DIGITS || Math.fround(Number(text)) === float) {
      return text
    }
  }
}

export function parseFloat32Text(text: string): number {
  return Number(text.replace(/inf/i, 'Infinity'))
}

/** C's %g, for a number that is not negative. */
function formatG(value: number, digits: number): string {
  const [mantissa, power] = roundHalfToEven(value, digits).split('e')
  const exponent = Number(power)
  if (exponent >= -4 && exponent < digits) return String(Number(`${mantissa}e${power}`))
  return `${Number(mantissa)}e${power[0]}${power.slice(1).padStart(2, '0')}`
}

/** Rounds as C does. JavaScript rounds an exact half up, whereas C rounds it to the even digit. */
function roundHalfToEven(value: number, digits: number): string {
  const longer = value.toExponential(digits)
  const isHalfAboveEven = /[02468]5e/.test(longer) && Number(longer) === value
  return isHalfAboveEven ? longer.replace('5e', 'e') : value.toExponential(digits - 1)
}
