import { type MessagePort, Worker } from 'node:worker_threads'
import { CHUNK_BYTES } from '../io/buffer-pool.js'
import { WORKER_URL } from '../util/assets.js'
import { DedupError, errorCode, reasonOf } from '../util/errors.js'

/** One at work and two queued, so that no worker waits while this thread is busy. */
const JOBS_PER_WORKER = 3

/**
 * The buffer under a job's `bytes` moves to the worker, and the buffer of its result moves back.
 */
export interface Job {
  bytes: Uint8Array
  /** About how many bytes of records it works on, where that is more than `bytes` holds. */
  weight?: number
}

/** A kind of job. A worker can run the tasks that src/worker.ts lists. */
export interface Task<In extends Job = never, Out extends Job = Job> {
  name: string
  run(job: In): Out | Promise<Out>
}

/**
 * Results come in the order of their jobs. `add` submits a job and yields the finished results,
 * waiting only if the queue is full. `rest` yields the remainder.
 */
export interface Queue<In, Out> {
  add(job: In): AsyncGenerator<Out>
  rest(): AsyncGenerator<Out>
}

type Reply = { result: Job } | { message: string; isForUser: boolean }

interface Pending {
  resolve(result: Job): void
  reject(error: Error): void
}

interface Thread {
  worker: Worker
  pending: Pending[]
}

/** Worker threads, started as they are needed. With none, this thread does the jobs. */
export class Workers {
  private readonly members: Thread[] = []
  private failure: Error | undefined

  constructor(readonly count: number) {}

  /**
   * Runs jobs side by side, and yields their results in order. A `share` below 1 lets fewer jobs be
   * under way at once.
   */
  async *inOrder<In extends Job, Out extends Job>(
    task: Task<In, Out>,
    jobs: AsyncIterable<In> | Iterable<In>,
    share = 1,
  ): AsyncGenerator<Out> {
    const queue = this.queue(task, share)
    let isFirst = true
    for await (const job of jobs) {
      // This thread does the first job. A small input has no other, and so starts no worker.
      if (isFirst || this.count === 0) yield task.run(job)
      else yield* queue.add(job)
      isFirst = false
    }
    yield* queue.rest()
  }

  /**
   * Like `inOrder`, for jobs that are handed over one by one. All run on workers, so there must be
   * some.
   */
  queue<In extends Job, Out extends Job>({ name }: Task<In, Out>, share = 1): Queue<In, Out> {
    const running: { result: Promise<Job>; weight: number; isDone: boolean }[] = []
    const capacity = share * this.count * JOBS_PER_WORKER * CHUNK_BYTES
    const submit = (job: In): Promise<Job> => this.run(name, job)
    const failure = (): Error | undefined => this.failure
    let load = 0
    async function next(): Promise<Out> {
      const { result, weight } = running.shift()!
      load -= weight
      return (await result) as Out
    }
    return {
      async *add(job) {
        const weight = Math.max(job.weight ?? job.bytes.length, CHUNK_BYTES)
        const entry = { result: submit(job), weight, isDone: false }
        const settle = (): boolean => (entry.isDone = true)
        entry.result.then(settle, settle) // A failure is thrown in its turn.
        running.push(entry)
        load += weight
        while (running.length > 1 && (load > capacity || running[0].isDone)) yield next()
      },
      async *rest() {
        while (running.length > 0) yield next()
        if (failure()) throw failure()!
      },
    }
  }

  async close(): Promise<void> {
    this.failure ??= new Error('the workers were closed')
    for (const { worker } of this.members) worker.ref()
    await Promise.all(this.members.map(({ worker }) => worker.terminate()))
  }

  private run(task: string, job: Job): Promise<Job> {
    return new Promise((resolve, reject) => {
      const { worker, pending } = this.leastBusy()
      pending.push({ resolve, reject })
      worker.ref()
      worker.postMessage({ task, job }, [job.bytes.buffer as ArrayBuffer])
    })
  }

  private leastBusy(): Thread {
    if (this.failure) throw this.failure
    const [member] = this.members.toSorted((a, b) => a.pending.length - b.pending.length)
    if (member?.pending.length === 0 || this.members.length === this.count) return member
    // This young heap holds the objects of one chunk. A larger one would only take more memory.
    const resourceLimits = { maxYoungGenerationSizeMb: 12 }
    return this.enrol(new Worker(WORKER_URL, { resourceLimits, execArgv: [] }))
  }

  private enrol(worker: Worker): Thread {
    const member: Thread = { worker, pending: [] }
    worker.on('message', (reply: Reply) => {
      const pending = member.pending.shift()
      // An idle worker must not keep alive a run that waits for something which cannot come.
      if (member.pending.length === 0 && !this.failure) worker.unref()
      if ('result' in reply) pending?.resolve(reply.result)
      else {
        pending?.reject(
          reply.isForUser ? DedupError.revive(reply.message) : died(reply.message, UNEXPECTED),
        )
      }
    })
    worker.on('error', (error) => this.fail(crashed(error)))
    worker.on('exit', (code) =>
      this.fail(died(`a plugin called process.exit(${code}) on it`, NO_EXIT)),
    )
    this.members.push(member)
    return member
  }

  private fail(error: Error): void {
    const failure = (this.failure ??= error)
    for (const { pending } of this.members) pending.splice(0).forEach((job) => job.reject(failure))
  }
}

/** Runs on a worker: answers the main thread's jobs, one after another. */
export function serve(port: MessagePort, tasks: readonly Task[]): void {
  async function answer({ task, job }: { task: string; job: never }): Promise<void> {
    try {
      const result = await tasks.find(({ name }) => name === task)!.run(job)
      port.postMessage({ result } satisfies Reply, [result.bytes.buffer as ArrayBuffer])
    } catch (error) {
      const isForUser = error instanceof DedupError
      port.postMessage({
        message: isForUser ? error.message : reasonOf(error),
        isForUser,
      } satisfies Reply)
    }
  }
  let last = Promise.resolve()
  port.on('message', (request) => {
    last = last.then(() => answer(request as never))
  })
}

const UNEXPECTED =
  'That was unexpected. Run again with --threads 0 and SAM_DEDUP_DEBUG=1 to see where it happened.'
const NO_EXIT = 'To stop a run, throw an error from the plugin instead.'

/** Our own tasks reply with their errors, so any other but a lack of memory comes from a plugin. */
function crashed(error: unknown): DedupError {
  const isOutOfMemory = /OUT_OF_MEMORY|INIT_FAILED/.test(errorCode(error) ?? '')
  return isOutOfMemory
    ? died(reasonOf(error), 'If the machine is short of memory, lower --threads or --memory.')
    : died(
        `a plugin left an error unhandled: ${reasonOf(error)}`,
        'Await each promise that the plugin starts, in its setup, and catch the errors of its timers.',
      )
}

function died(reason: string, remedy: string): DedupError {
  return new DedupError(undefined, { cause: `a worker thread died: ${reason}`, remedy })
}
