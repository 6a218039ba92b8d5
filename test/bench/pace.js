// Copies standard input to standard output no faster than an aligner would write it.
//   node test/bench/pace.js LINES_PER_SECOND
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'

const linesPerSecond = Number(process.argv[2])

async function* paced(chunks) {
  const start = performance.now()
  let lines = 0
  for await (const chunk of chunks) {
    for (let at = chunk.indexOf(0x0a); at >= 0; at = chunk.indexOf(0x0a, at + 1)) lines++
    const early = start + (1000 * lines) / linesPerSecond - performance.now()
    if (early > 0) await sleep(early)
    yield chunk
  }
}

await pipeline(process.stdin, paced, process.stdout)
