import { once } from 'node:events'
import { createServer } from 'node:http'

/** Starts a server on the loopback address for one test, and returns its host and port. */
export async function serve(t, answer, onConnect) {
  const server = createServer(answer).listen(0, '127.0.0.1')
  if (onConnect) server.on('connect', onConnect)
  await once(server, 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return `127.0.0.1:${server.address().port}`
}
