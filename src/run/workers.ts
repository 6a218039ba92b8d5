import { setImmediate } from 'node:timers/promises'
import { type MessagePort, Worker } from 'node:worker_threads'
import type { Codec } from '../formats/records/codec.js'
import { CHUNK_BYTES } from '../io/buffer-pool.js'
import type { Candidate } from '../model/candidate.js'
import type { Template } from '../model/template.js'
import { WORKER_URL } from '../util/assets.js'
import { DedupError, type ErrorCode, errorCode, reasonOf } from '../util/errors.js'
import { type Job, Queue } from './queue.js'
import type { Steps } from './steps.js'

/** One at work and two queued, so that no worker waits while this thread is busy. */
const JOBS_PER_WORKER = 3

/** A kind of job. A worker can run the tasks that src/worker.ts lists. */
export interface Task<In extends Job = never, Out extends Job = Job> {
  name: string
  /**
   * `thread` is given if the job `usesSteps`. A task that stops early returns a job for the `rest`,
   * which `inOrder` runs next.
   */
  run(job: In, thread: ThreadSteps): Out & { rest?: Job }
}

/** One thread's copy of the steps, and how it decodes stored records for them. */
export interface ThreadSteps {
  steps: Steps
  /** Missing on lines. */
  codec?: Codec
  unpackTemplates(members: readonly Candidate[], rows: Uint8Array): Template[]
}

/** What plugins printed or warned of during a job. The main thread shows it, in the input's order. */
export type Printed = { text: string; stream?: 'stdout' | 'stderr'; warningOf?: string }[]

/** What the steps on a worker did during one job, besides making its result. */
export interface StepEffects {
  counts: object | undefined
  printed: Printed
}

export interface WorkerSteps extends ThreadSteps {
  takeEffects(): StepEffects
}

type JobResult<In = Job> = Job & { rest?: In; effects?: StepEffects }
type WorkerRequest = { id: number; task: string; job: Job; setup: object | undefined }
type WorkerReply = { id: number } & (
  { result: JobResult } | { message: string; code: ErrorCode | undefined }
)

interface Pending {
  resolve(result: Job): void
  reject(error: Error): void
}

interface Thread {
  worker: Worker
  /** Its unfinished jobs, by their numbers. */
  pending: Map<number, Pending>
  hasSteps: boolean
}

/** Worker threads, started as they are needed. With none, this thread does the jobs. */
export class Workers {
  private readonly members: Thread[] = []
  private failure: Error | undefined
  private jobCount = 0

  private own: ThreadSteps | undefined
  private shared: { setup: object; show(printed: Printed): void } | undefined

  constructor(readonly count: number) {}

  get haveSteps(): boolean {
    return this.count > 0 && this.shared !== undefined
  }

  /** Names the steps that jobs use. With `shared`, each worker builds its own copy from `setup`. */
  useSteps(own: ThreadSteps, shared?: Workers['shared']): void {
    this.own = own
    this.shared = shared
  }

  /** Adds what a worker's steps counted to those of this thread, and shows what they printed. */
  adopt(effects: StepEffects | undefined): void {
    if (effects?.counts) this.own!.steps.addCounts(effects.counts)
    if (effects) this.shared!.show(effects.printed)
  }

  /**
   * Runs jobs side by side, and yields their results in order. A `share` below 1 lets fewer jobs be
   * under way at once.
   */
  async *inOrder<In extends Job, Out extends Job>(
    task: Task<In, Out>,
    jobs: AsyncIterable<In> | Iterable<In>,
    share = 1,
  ): AsyncGenerator<Out & JobResult<In>> {
    const queue = this.queue(task, share)
    const next = async (): Promise<Out & JobResult<In>> => {
      const result = await queue.next()
      this.adopt(result.effects)
      return result
    }
    for await (const job of jobs) {
      queue.add(job)
      while (queue.isDue) yield next()
      // Where this thread does the jobs, no timer could otherwise abort the run.
      if (this.members.every(({ pending }) => pending.size === 0)) await setImmediate()
    }
    while (!queue.isEmpty) yield next()
    if (this.failure) throw this.failure
  }

  /**
   * Like `inOrder`, for jobs that are handed over one by one. The caller must `adopt` their effects.
   * With `isFirst`, this thread does the first job: a small input has no other, and so starts no
   * worker. Once there are workers that would gain nothing, and this thread would compile the task too.
   */
  queue<In extends Job, Out extends Job>(
    task: Task<In, Out>,
    share = 1,
    isFirst = this.members.length === 0,
  ): Queue<In, Out & JobResult<In>> {
    const capacity = share * this.count * JOBS_PER_WORKER * CHUNK_BYTES
    return new Queue((job, staysHere) => this.submit(task, job, staysHere), capacity, isFirst)
  }

  async close(): Promise<void> {
    this.failure ??= new Error('the workers were closed')
    for (const { worker } of this.members) worker.ref()
    await Promise.all(this.members.map(({ worker }) => worker.terminate()))
  }

  private submit<In extends Job>(task: Task<In, Job>, job: In, staysHere: boolean): Promise<Job> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure
      if (staysHere || this.count === 0 || (job.usesSteps && !this.shared)) {
        return resolve(task.run(job, this.own!))
      }
      const member = this.leastBusy()
      const id = this.jobCount++
      const setup = job.usesSteps && !member.hasSteps ? this.shared!.setup : undefined
      member.hasSteps ||= setup !== undefined
      member.pending.set(id, { resolve, reject })
      member.worker.ref()
      member.worker.postMessage({ id, task: task.name, job, setup } satisfies WorkerRequest, [
        job.bytes.buffer as ArrayBuffer,
      ])
    })
  }

  private leastBusy(): Thread {
    const [member] = this.members.toSorted((a, b) => a.pending.size - b.pending.size)
    if (member?.pending.size === 0 || this.members.length === this.count) return member
    // A young heap four times as large would save 2% of the time, for 24 MB more on each worker.
    const resourceLimits = { maxYoungGenerationSizeMb: 12 }
    return this.enrol(new Worker(WORKER_URL, { resourceLimits, execArgv: [] }))
  }

  private enrol(worker: Worker): Thread {
    const member: Thread = { worker, pending: new Map(), hasSteps: false }
    worker.on('message', (reply: WorkerReply) => {
      const pending = member.pending.get(reply.id)
      member.pending.delete(reply.id)
      // An idle worker must not keep alive a run that waits for something which cannot come.
      if (member.pending.size === 0 && !this.failure) worker.unref()
      if ('result' in reply) pending?.resolve(reply.result)
      else {
        pending?.reject(
          reply.code
            ? DedupError.revive(reply.message, reply.code)
            : died('ERR_INTERNAL', reply.message, UNEXPECTED),
        )
      }
    })
    worker.on('error', (error) => this.fail(crashed(error)))
    worker.on('exit', (code) =>
      this.fail(died('ERR_PLUGIN', `a plugin called process.exit(${code}) on it`, NO_EXIT)),
    )
    this.members.push(member)
    return member
  }

  private fail(error: Error): void {
    const failure = (this.failure ??= error)
    for (const { pending } of this.members) {
      for (const job of pending.values()) job.reject(failure)
      pending.clear()
    }
  }
}

/** Runs on a worker: answers the main thread's jobs. */
export function serve(
  port: MessagePort,
  tasks: readonly Task[],
  buildSteps: (setup: object) => Promise<WorkerSteps>,
): void {
  let built: Promise<WorkerSteps> | undefined
  async function answer({ id, task, job, setup }: WorkerRequest): Promise<void> {
    try {
      const thread = job.usesSteps ? await (built ??= buildSteps(setup!)) : undefined
      const result: JobResult = tasks.find(({ name }) => name === task)!.run(job as never, thread!)
      result.effects = thread?.takeEffects()
      port.postMessage({ id, result } satisfies WorkerReply, [result.bytes.buffer as ArrayBuffer])
    } catch (error) {
      const isForUser = error instanceof DedupError
      port.postMessage({
        id,
        message: isForUser ? error.message : reasonOf(error),
        code: isForUser ? error.code : undefined,
      } satisfies WorkerReply)
    }
  }
  port.on('message', (request) => void answer(request as never))
}

const UNEXPECTED =
  'That was unexpected. Run again with --threads 0 and SAM_DEDUP_DEBUG=1 to see where it happened.'
const NO_EXIT = 'To stop a run, throw an error from the plugin instead.'

/** Our own tasks reply with their errors, so any other but a lack of memory comes from a plugin. */
function crashed(error: unknown): DedupError {
  const isOutOfMemory = /OUT_OF_MEMORY|INIT_FAILED/.test(errorCode(error) ?? '')
  return isOutOfMemory
    ? died(
        'ERR_MEMORY',
        reasonOf(error),
        'If the machine is short of memory, lower --threads or --memory.',
      )
    : died(
        'ERR_PLUGIN',
        `a plugin left an error unhandled: ${reasonOf(error)}`,
        'Await each promise that the plugin starts, in its setup, and catch the errors of its timers.',
      )
}

function died(code: ErrorCode, reason: string, remedy: string): DedupError {
  return new DedupError(undefined, { code, cause: `a worker thread died: ${reason}`, remedy })
}
