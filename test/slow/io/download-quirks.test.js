import dns from 'node:dns'
import { once } from 'node:events'
import { connect } from 'node:net'
import { Worker } from 'node:worker_threads'
import { brotliCompressSync } from 'node:zlib'
import { samParse } from 'sam-dedup'
import t from 'tap'
import { HEADER, record } from '../../support/sam.js'
import { serve } from '../../support/server.js'
import { textOf } from '../../support/workspace.js'

const SAM = textOf([...HEADER, record('r', 0, 5)])

for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name]

const firstName = async (input) => (await samParse({ input }).toArray())[1].qname

t.test('a 408 is retried', async (t) => {
  let count = 0
  const host = await serve(t, (_, reply) => reply.writeHead(count++ ? 200 : 408).end(SAM))
  t.equal(await firstName(`http://${host}/`), 'r')
  t.equal(count, 2)
})

t.test('Content-Encoding is read in any case', async (t) => {
  const host = await serve(t, (_, reply) =>
    reply.writeHead(200, { 'content-encoding': 'BR' }).end(brotliCompressSync(SAM)),
  )
  t.equal(await firstName(`http://${host}/`), 'r')
})

t.test('the bytes of a Location are escaped once', async (t) => {
  const asked = []
  const host = await serve(t, ({ url, socket }, reply) => {
    if (asked.push(url) > 1) reply.end(SAM)
    else socket.end('HTTP/1.1 302 Found\r\nLocation: /größe%20à?é\r\nContent-Length: 0\r\n\r\n')
  })
  await firstName(`http://${host}/`)
  t.same(asked, ['/', encodeURI('/größe à?é')])
})

const LINUX = { skip: process.platform !== 'linux' && "needs Linux's loopback and backlog" }

t.test('a slow first address is waited for, where the second refuses', LINUX, async (t) => {
  // This server accepts nothing until it is woken. Once its backlog is full, Linux drops a request
  // to connect, and sends it again after a second.
  const sleep = new Int32Array(new SharedArrayBuffer(4))
  const server = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads')
    const server = require('node:http').createServer((_, reply) => reply.end(workerData.SAM))
    server.listen({ port: 0, host: '127.0.0.1', backlog: 1 }, () => {
      parentPort.postMessage(server.address().port)
      Atomics.wait(workerData.sleep, 0, 0)
    })`,
    { eval: true, execArgv: [], workerData: { SAM, sleep } },
  )
  t.teardown(() => server.terminate())
  const [port] = await once(server, 'message')
  for (let i = 0; i < 2; i++) {
    await once(connect(port, '127.0.0.1').on('error', Boolean).unref(), 'connect')
  }

  const lookups = t.capture(dns, 'lookup', (_name, _options, answer) => {
    setTimeout(() => Atomics.store(sleep, 0, 1) + Atomics.notify(sleep, 0), 100)
    const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }))
    setImmediate(answer, null, addresses)
  })
  t.equal(await firstName(`http://localhost:${port}/`), 'r')
  t.equal(lookups().length, 1, 'at the first try')
})
