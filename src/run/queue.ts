import { borrowCopy, CHUNK_BYTES } from '../io/buffer-pool.js'

/** The buffer under a job's `bytes` moves to the worker, and the buffer of its result moves back. */
export interface Job {
  bytes: Uint8Array
  /** About how many bytes of records it works on, where that is more than `bytes` holds. */
  weight?: number
  /** Whether it needs the steps. If the workers have none, it runs on the main thread. */
  usesSteps?: boolean
}

interface Running {
  result: Promise<unknown>
  weight: number
  isDone: boolean
}

/** The jobs of one task that are under way. Their results come in the order of the jobs. */
export class Queue<In extends Job, Out extends Job & { rest?: In }> {
  private readonly running: Running[] = []
  private load = 0

  /** `capacity` is the weight of the jobs that may be under way at once. */
  constructor(
    private readonly submit: (job: In, staysHere: boolean) => Promise<unknown>,
    private readonly capacity: number,
    private staysHere: boolean,
  ) {}

  get isEmpty(): boolean {
    return this.running.length === 0
  }

  /** Whether to take a result before adding a job, because one is ready or the queue is full. */
  get isDue(): boolean {
    return this.running[0]?.isDone || (this.running.length > 1 && this.load > this.capacity)
  }

  add(job: In): void {
    this.running.push(this.start(job))
  }

  /** If the result leaves a job for the `rest`, that job's result is the next. */
  async next(): Promise<Out> {
    const { result, weight } = this.running.shift()!
    this.load -= weight
    const done = (await result) as Out
    const { rest } = done
    // In a borrowed buffer, or the worker would make a new one for each result.
    if (rest) this.running.unshift(this.start({ ...rest, bytes: borrowCopy(rest.bytes) }))
    return done
  }

  private start(job: In): Running {
    const weight = Math.max(job.weight ?? job.bytes.length, CHUNK_BYTES)
    const isDone = this.staysHere || this.capacity === 0
    const entry = { result: this.submit(job, this.staysHere), weight, isDone }
    const finish = (): boolean => (entry.isDone = true)
    entry.result.then(finish, finish) // A failure is thrown in its turn.
    this.staysHere = false
    this.load += weight
    return entry
  }
}
