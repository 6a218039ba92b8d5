import type { Progress } from '../run/progress.js'
import { grouped } from '../util/numbers.js'

/** A run shorter than this shows nothing. */
const QUIET_MS = 500
const REDRAW_MS = 200
const IDLE_REDRAW_MS = 600
const BAR_LENGTH = 12
const CLEAR_LINE = '\r\x1b[K'

export interface Terminal {
  columns?: number
  write(text: string): unknown
}

export interface ProgressOptions {
  /** The command's name, which starts every line. */
  name?: string
  /** Whether the records will be written to this terminal too. */
  isDataOnScreen?: boolean
  now?: () => number
}

/** Shows progress on one terminal line, which is redrawn in place. */
export class TerminalProgress implements Progress {
  private readonly now: () => number
  private readonly prefix: string
  private readonly quietUntil: number
  private label = ''
  private total: number | undefined
  private done = 0
  private records: number | undefined
  private began = 0
  private nextDraw = 0
  private timer: NodeJS.Timeout | undefined
  private hasStopped = false

  constructor(
    private readonly terminal: Terminal,
    private readonly options: ProgressOptions = {},
  ) {
    this.now = options.now ?? Date.now
    this.prefix = options.name ? `${options.name}: ` : ''
    this.quietUntil = this.now() + QUIET_MS
  }

  begin(label: string, total: number | undefined): void {
    this.label = label
    this.total = total
    this.began = this.now()
    this.done = 0
    this.records = undefined
    this.draw()
  }

  update(done: number, records?: number): void {
    this.done = done
    this.records = records
    if (this.label !== '' && this.now() >= this.nextDraw) this.draw()
  }

  /**
   * Clears the terminal's line, even if another stage of the chain drew it, so that a warning
   * starts on an empty one.
   */
  clear(): void {
    clearTimeout(this.timer)
    // The next update must draw and start the timer again, since the input may pause after it.
    this.nextDraw = 0
    if (this.mayDraw) this.terminal.write(CLEAR_LINE)
  }

  beforeRecords(): void {
    if (!this.options.isDataOnScreen) return
    this.clear()
    this.hasStopped = true
  }

  hint(text: string): void {
    this.terminal.write(`${CLEAR_LINE}${this.prefix}${text}\n`)
  }

  private get mayDraw(): boolean {
    return !this.hasStopped && this.now() >= this.quietUntil
  }

  /**
   * Leaves the cursor at the start of the line, so that what another program prints replaces it.
   */
  private draw(): void {
    const now = this.now()
    this.nextDraw = now + REDRAW_MS
    const line = this.prefix + this.describe((now - this.began) / 1000)
    const width = (this.terminal.columns || 80) - 1
    if (this.mayDraw) this.terminal.write(`${CLEAR_LINE}${line.slice(0, width)}\r`)
    // Keep redrawing the time when no updates arrive, for example when an aligner is slow to write.
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.draw(), IDLE_REDRAW_MS).unref()
  }

  private describe(seconds: number): string {
    const { done, records } = this
    if (done === 0) return [this.label, clock(seconds)].join('  ')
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
