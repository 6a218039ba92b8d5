// One GET, through the proxy that the environment names, and after any redirects.
import { unescape } from 'node:querystring'
import type { Dispatcher } from 'undici'

const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]

/** We time a stall ourselves, since undici would count the time that we are busy. */
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0, connect: { timeout: 0 } }

export type Reply = Dispatcher.ResponseData

/** Aborting the signal closes the connections. */
export async function get(
  location: string,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<Reply> {
  const { Agent, ProxyAgent } = await import('undici')
  let url = new URL(location)
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const uri = proxyFor(url)
    const agent = uri
      ? new ProxyAgent({ ...NO_TIMEOUTS, uri, proxyTunnel: false })
      : new Agent(NO_TIMEOUTS)
    signal.throwIfAborted()
    signal.addEventListener('abort', () => void agent.destroy(signal.reason as Error))
    const reply = await agent.request({
      method: 'GET',
      origin: url.origin,
      path: url.pathname + url.search,
      headers: { 'user-agent': 'sam-dedup', accept: '*/*', ...headers, ...authorization(url) },
    })
    reply.body.on('error', () => undefined) // Whoever reads it is told.
    const target = reply.headers.location
    if (!REDIRECTS.includes(reply.statusCode) || typeof target !== 'string') return reply
    void agent.destroy()
    url = redirected(url, target)
  }
  throw new Error('it is redirected too many times')
}

/** A password goes to its own server alone. */
function redirected(from: URL, target: string): URL {
  const to = new URL(target, from)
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

/** As curl has it. undici's own EnvHttpProxyAgent prints a warning that it is experimental. */
function proxyFor(url: URL): string | undefined {
  const proxy = variable(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy')
  const exempt = variable('no_proxy')
    .toLowerCase()
    .split(/[\s,]+/)
  if (!proxy || exempt.some((entry) => covers(entry, url))) return undefined
  return proxy.includes('://') ? proxy : `http://${proxy}`
}

function covers(entry: string, { hostname, port, protocol }: URL): boolean {
  const domain = entry.replace(/^\*?\./, '')
  const hosts = [hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`]
  const isWithin = (host: string): boolean => `.${host}`.endsWith(`.${domain}`)
  return entry === '*' || hostname === `[${entry}]` || hosts.some(isWithin)
}

function variable(name: string): string {
  return process.env[name] || process.env[name.toUpperCase()] || ''
}
