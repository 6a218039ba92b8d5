import { type RenderJob, runRender } from '../records/render.js'
import { type InflateJob, runInflate, runScan, type ScanJob } from '../records/scan.js'

/** A job hands over the buffer of its `bytes`, and its result hands one back. */
export type Job = ScanJob | InflateJob | RenderJob

const RUNNERS = { scan: runScan, inflate: runInflate, render: runRender }

export type Result<J extends Job> = ReturnType<(typeof RUNNERS)[J['kind']]>

export type Reply = { result: Result<Job> } | { message: string; isForUser: boolean }

export function runJob<J extends Job>(job: J): Result<J> {
  return (RUNNERS[job.kind] as (job: Job) => unknown)(job) as Result<J>
}

/** Roughly the bytes of records that a job works on. */
export function weightOf(job: Job): number {
  const spans = job.kind === 'render' ? job.replayed?.spans : undefined
  return spans?.reduce((sum, { size }) => sum + size, 0) ?? job.bytes.length
}
