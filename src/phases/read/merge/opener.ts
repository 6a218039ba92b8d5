import type { Codec } from '../../../formats/records/codec.js'
import type { Run } from '../../../run/run.js'
import { openRecords } from '../open-records.js'
import type { ReadContext } from '../record-source.js'
import { changedInput } from '../store/reload.js'
import { Cursor, type MergeOrder } from './cursor.js'
import type { MergeInput } from './merge-input.js'

/** One of several inputs, opened and read as far as the end of its header. */
export interface OpenSource extends Pick<Codec, 'format' | 'header'> {
  name: string
  ownName: string | undefined
  cursor: Cursor
  close: () => void
}

export type Opener = (source: MergeInput, openCount?: number) => Promise<OpenSource>

/** When `openCount` inputs are open together, each gets that fraction of the workers' queue. */
export function opener(reference: string | undefined, order: MergeOrder, run: Run): Opener {
  const stops = new Set<() => void>()
  run.defer(() => stops.forEach((stop) => stop()))
  return async (source, openCount = 1) => {
    const input = await source()
    const { name, ownName } = input
    const own: (() => void)[] = []
    const defer = (stop: () => void): void => {
      own.push(stop)
      stops.add(stop)
    }
    defer(() => input.close())
    const workers: ReadContext['workers'] = {
      inOrder: (task, jobs) => run.workers.inOrder(task, jobs, 1 / openCount),
    }
    const cram = run.cramOptions(name, reference)
    const threads = Math.floor(cram.threads / openCount)
    const records = await openRecords(input, { name, workers }, { ...cram, threads, defer })
    function close(): void {
      if (input.file?.hasChanged()) throw changedInput(name)
      for (const stop of own) if (stops.delete(stop)) stop()
    }
    const { format, header } = records.codec
    return { name, ownName, format, header, cursor: new Cursor(records, order), close }
  }
}
