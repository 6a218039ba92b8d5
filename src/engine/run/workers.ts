import type { MessagePort, Worker } from 'node:worker_threads'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import { WORKER_URL } from '../../util/assets.js'
import { DedupError, reasonOf } from '../../util/errors.js'

/** One at work and two queued, so that no worker waits while this thread is busy. */
const JOBS_PER_WORKER = 3

/** A job hands over the buffer of its `bytes`, and its result hands one back. */
export interface Job {
  bytes: Uint8Array
  /** Roughly the bytes of records that it works on, if those are more. */
  weight?: number
}

/** A kind of job. A worker can run those that its entry file lists. */
export interface Task<In extends Job = never, Out extends Job = Job> {
  name: string
  run(job: In): Out
}

type Reply = { result: Job } | { message: string; isForUser: boolean }

interface Pending {
  resolve(result: Job): void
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
  async *inOrder<In extends Job, Out extends Job>(
    task: Task<In, Out>,
    jobs: AsyncIterable<In> | Iterable<In>,
  ): AsyncGenerator<Out> {
    const running: { result: Promise<Out>; weight: number; isDone: boolean }[] = []
    const capacity = this.count * JOBS_PER_WORKER * CHUNK_BYTES
    let load = 0
    let isFirst = true
    for await (const job of jobs) {
      // A small input is one job, and done before a thread could start.
      if (isFirst || this.count === 0) {
        isFirst = false
        yield task.run(job)
        continue
      }
      const weight = Math.max(job.weight ?? job.bytes.length, CHUNK_BYTES)
      const result = this.run(task.name, job, await this.leastBusy()) as Promise<Out>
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

  private run(task: string, job: Job, { worker, pending }: Member): Promise<Job> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure
      pending.push({ resolve, reject })
      worker.postMessage({ task, job }, [job.bytes.buffer as ArrayBuffer])
    })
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

/** A worker's side. */
export function serve(port: MessagePort, tasks: readonly Task[]): void {
  port.on('message', ({ task, job }: { task: string; job: never }) => {
    try {
      const result = tasks.find(({ name }) => name === task)!.run(job)
      port.postMessage({ result } satisfies Reply, [result.bytes.buffer as ArrayBuffer])
    } catch (error) {
      const isForUser = error instanceof DedupError
      port.postMessage({
        message: isForUser ? error.message : reasonOf(error),
        isForUser,
      } satisfies Reply)
    }
  })
}

function died(reason: string): DedupError {
  return new DedupError(undefined, {
    cause: `a worker thread died: ${reason}`,
    remedy: 'If the machine is short of memory, lower --threads or --memory.',
  })
}
