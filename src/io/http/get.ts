import { unescape } from 'node:querystring'
import { Connection } from './connection.js'
import type { Reply } from './replies.js'

const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]

/** Sends a GET and follows its redirects. Aborting the signal closes the connection. */
export async function get(
  location: string,
  headers: Record<string, string>,
  { signal, connectMs }: { signal: AbortSignal; connectMs: number },
): Promise<Reply> {
  let url = new URL(location)
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    signal.throwIfAborted()
    // Each hop has its own connection, since its scheme and host decide the proxy.
    const connection = new Connection(url, connectMs)
    const close = (): void => connection.close()
    signal.addEventListener('abort', close)
    const common = { 'user-agent': 'sam-dedup', accept: '*/*' }
    const reply = await connection.get({ ...common, ...headers, ...authorization(url) })
    const target = reply.headers.location
    if (!REDIRECTS.includes(reply.statusCode) || typeof target !== 'string') return reply
    signal.removeEventListener('abort', close)
    close()
    url = redirected(url, target)
  }
  throw new Error('it is redirected too many times')
}

/** Keeps the user and password only if the redirect stays on the same server. */
function redirected(from: URL, target: string): URL {
  // A header comes as one character for each byte. `URL` would encode each of those as UTF-8 again.
  const escaped = target.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  )
  const to = new URL(escaped, from)
  if (to.origin === from.origin && !to.username) {
    to.username = from.username
    to.password = from.password
  }
  return to
}

function authorization({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {}
  const secret = Buffer.from(unescape(`${username}:${password}`))
  return { authorization: `Basic ${secret.toString('base64')}` }
}
