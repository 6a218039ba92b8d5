// The entry point of the thread that reads standard input. See stdin-reader.ts.
import { on } from 'node:events'
import { type MessagePort, parentPort } from 'node:worker_threads'
import { PipeReader } from './pipe-reader.js'
import { NEWLINE } from './read-lines.js'

/** Sends each buffer back once it is full, or ends with a whole line. An empty one means the end. */
async function fillBuffers(pipe: PipeReader, port: MessagePort): Promise<void> {
  for await (const [memory] of on(port, 'message') as AsyncIterable<[ArrayBuffer]>) {
    const buffer = Buffer.from(memory)
    const count = await pipe.read(buffer, (filled) => buffer[filled - 1] === NEWLINE)
    port.postMessage(buffer.subarray(0, count), [memory])
  }
}

// A failure ends the thread with an error event.
void fillBuffers(new PipeReader(0), parentPort!)
