// The entry point of the thread that reads standard input. See stdin-reader.ts.
import { workerData } from 'node:worker_threads'
import { PipeReader } from './pipe-reader.js'
import { SharedRing } from './shared-ring.js'

async function copy(pipe: PipeReader, ring: SharedRing): Promise<void> {
  for (let count = -1; count !== 0;) {
    let published = 0
    const publish = (filled: number): boolean => {
      ring.add(filled - published)
      published = filled
      return false
    }
    count = await pipe.read(ring.room(), publish)
    publish(count)
  }
  ring.end()
}

// A failure ends the thread with an error event.
void copy(new PipeReader(0), new SharedRing(workerData as SharedArrayBuffer))
