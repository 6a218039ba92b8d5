import type { Worker } from 'node:worker_threads'
import { WORKER_URL } from '../../assets.js'
import { DedupError, reasonOf } from '../../errors.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import { type Job, type Reply, type Result, runJob, weightOf } from './jobs.js'

/** One at work and two queued, so that no worker waits while this thread is busy. */
const JOBS_PER_WORKER = 3

interface Pending {
  resolve(result: Result<Job>): void
  reject(error: Error): void
}

interface Member {
  worker: Worker
  pending: Pending[]
}

/** Worker threads, started as they are needed. With none, this thread does the jobs. */
export class Workers {
  private readonly members: Member[] = []
  private failure: Error | undefined

  constructor(private readonly count: number) {}

  /** Runs jobs side by side, and yields their results in order. */
  async *inOrder<J extends Job>(jobs: AsyncIterable<J> | Iterable<J>): AsyncGenerator<Result<J>> {
    const running: { result: Promise<Result<J>>; weight: number; isDone: boolean }[] = []
    const capacity = this.count * JOBS_PER_WORKER * CHUNK_BYTES
    let load = 0
    let isFirst = true
    for await (const job of jobs) {
      // A small input is one job, and done before a thread could start.
      if (isFirst || this.count === 0) {
        isFirst = false
        yield runJob(job)
        continue
      }
      const weight = Math.max(weightOf(job), CHUNK_BYTES)
      const result = this.run(job, await this.leastBusy())
      const entry = { result, weight, isDone: false }
      const settle = (): boolean => (entry.isDone = true)
      result.then(settle, settle) // A failure is thrown in its turn.
      running.push(entry)
      load += weight
      while (running.length > 1 && (load > capacity || running[0].isDone)) {
        yield await running[0].result
        load -= running.shift()!.weight
      }
    }
    for (const { result } of running) yield await result
    if (this.failure) throw this.failure
  }

  async close(): Promise<void> {
    this.failure ??= new Error('the workers were closed')
    await Promise.all(this.members.map(({ worker }) => worker.terminate()))
  }

  private run<J extends Job>(job: J, { worker, pending }: Member): Promise<Result<J>> {
    return new Promise<Result<Job>>((resolve, reject) => {
      if (this.failure) throw this.failure
      pending.push({ resolve, reject })
      worker.postMessage(job, [job.bytes.buffer as ArrayBuffer])
    }) as Promise<Result<J>>
  }

  private async leastBusy(): Promise<Member> {
    const { Worker } = await import('node:worker_threads')
    if (this.failure) throw this.failure
    const [member] = this.members.toSorted((a, b) => a.pending.length - b.pending.length)
    if (member?.pending.length === 0 || this.members.length === this.count) return member
    // A worker makes little garbage, and a small young heap keeps its memory down.
    const resourceLimits = { maxYoungGenerationSizeMb: 2 }
    return this.enrol(new Worker(WORKER_URL, { resourceLimits, execArgv: [] }))
  }

  private enrol(worker: Worker): Member {
    const member: Member = { worker, pending: [] }
    worker.on('message', (reply: Reply) => {
      const pending = member.pending.shift()
      if ('result' in reply) pending?.resolve(reply.result)
      else pending?.reject(reply.isForUser ? DedupError.revive(reply.message) : died(reply.message))
    })
    worker.on('error', (error) => this.fail(reasonOf(error)))
    worker.on('exit', (code) => this.fail(`it ended with status ${code}`))
    this.members.push(member)
    return member
  }

  private fail(reason: string): void {
    const failure = (this.failure ??= died(reason))
    for (const { pending } of this.members) pending.splice(0).forEach((job) => job.reject(failure))
  }
}

function died(reason: string): DedupError {
  return new DedupError(undefined, {
    cause: `a worker thread died: ${reason}`,
    remedy: 'If the machine is short of memory, lower --threads or --memory.',
  })
}
