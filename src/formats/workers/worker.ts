// The entry point of a worker thread.
import { parentPort } from 'node:worker_threads'
import { DedupError, reasonOf } from '../../errors.js'
import { type Job, type Reply, runJob } from './jobs.js'

const port = parentPort!

port.on('message', (job: Job) => {
  try {
    const result = runJob(job)
    port.postMessage({ result } satisfies Reply, [result.bytes.buffer as ArrayBuffer])
  } catch (error) {
    const isForUser = error instanceof DedupError
    port.postMessage({
      message: isForUser ? error.message : reasonOf(error),
      isForUser,
    } satisfies Reply)
  }
})
