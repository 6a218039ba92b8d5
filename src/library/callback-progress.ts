import type { RunProgress } from '../model/run-progress.js'
import { NO_PROGRESS, type Progress } from '../run/progress.js'
import { AbortError } from '../util/errors.js'

const INTERVAL_MS = 100

/** The tasks that write records. */
const SECOND_PASS = /writing(?! templates)/

interface Listener {
  onProgress?: (progress: RunProgress) => void
  signal?: AbortSignal
}

/** Passes a run's progress to the library's `onProgress`. */
export function callbackProgress({ onProgress, signal }: Listener): Progress {
  if (!onProgress) return NO_PROGRESS
  let current: RunProgress | undefined
  let total: number | undefined
  let nextCall = 0

  function call(): void {
    nextCall = Date.now() + INTERVAL_MS
    // The callback itself may abort the run, in the middle of a loop that awaits nothing.
    if (!signal?.aborted) onProgress!({ ...current! })
    if (signal?.aborted) throw new AbortError(signal.reason)
  }

  function update(done: number, records?: number): void {
    if (!current) return
    current.share = total ? Math.min(done / total, 1) : undefined
    current.records = records
    if (Date.now() >= nextCall) call()
  }

  function end(): void {
    if (!current) return
    current.share = 1
    call()
  }

  return {
    ...NO_PROGRESS,
    begin(label, newTotal) {
      end()
      total = newTotal
      const pass = current?.pass === 2 || SECOND_PASS.test(label) ? 2 : 1
      const task = label.replace(/^pass \d of 2, /, '')
      current = { pass, task, share: total ? 0 : undefined, records: undefined }
      call()
    },
    update,
    end,
  }
}
