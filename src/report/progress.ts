import type { Progress } from '../engine/run/progress.js'
import { grouped } from '../util/numbers.js'

/** A run shorter than this shows nothing. */
const QUIET_MS = 500
const REDRAW_MS = 200
const TICKS_PER_LOOK = 8192
const BAR_LENGTH = 20
const CLEAR_LINE = '\r\x1b[K'

export interface Terminal {
  columns?: number
  write(text: string): unknown
}

/** One line, drawn over and over. */
export class TerminalProgress implements Progress {
  private label = ''
  private total: number | undefined
  private began = 0
  private nextDraw: number
  private ticks = 0
  private isShown = false

  constructor(
    private readonly terminal: Terminal,
    private readonly now: () => number = Date.now,
  ) {
    this.nextDraw = now() + QUIET_MS
  }

  begin(label: string, total: number | undefined): void {
    this.label = label
    this.total = total
    this.began = this.now()
  }

  update(done: number, records?: number): void {
    const now = this.now()
    if (now < this.nextDraw || now - this.began < REDRAW_MS || (this.total && done === 0)) return
    this.nextDraw = now + REDRAW_MS
    const line = this.describe(done, records, (now - this.began) / 1000)
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1))
    this.isShown = true
  }

  tick(done: number): void {
    if (++this.ticks % TICKS_PER_LOOK === 0 && this.label !== '') this.update(done)
  }

  clear(): void {
    if (this.isShown) this.terminal.write(CLEAR_LINE)
    this.isShown = false
  }

  private describe(done: number, records: number | undefined, seconds: number): string {
    const rate = records === undefined ? [] : [`${abridged(records / seconds)} records/s`]
    if (!this.total) {
      return [this.label, `${grouped(records ?? done)} records`, ...rate, clock(seconds)].join('  ')
    }
    const share = Math.min(done / this.total, 1)
    const bar = `[${'#'.repeat(Math.floor(share * BAR_LENGTH)).padEnd(BAR_LENGTH, '-')}]`
    const left = `${clock(seconds / share - seconds)} left`
    return [this.label, `${bar} ${Math.floor(100 * share)}%`, ...rate, left].join('  ')
  }
}

function abridged(count: number): string {
  if (count >= 1e6) return `${(count / 1e6).toFixed(1)}M`
  return count >= 1e3 ? `${Math.floor(count / 1e3)}k` : count.toFixed(0)
}

function clock(seconds: number): string {
  const whole = Math.ceil(seconds)
  const twoDigits = (part: number): string => `${Math.floor(part) % 60}`.padStart(2, '0')
  const minutes =
    whole < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${twoDigits(whole / 60)}`
  return `${minutes}:${twoDigits(whole)}`
}
