import { isIPv6, type Socket } from 'node:net'
import { buildConnector, Client, type Dispatcher, EnvHttpProxyAgent } from 'undici'
import { errorCode } from '../../util/errors.js'
import { isCertificateFault, PassingFault, ProxyFault } from './faults.js'
import type { Reply } from './replies.js'

/**
 * Disables undici's timeouts, which would also count the time that this process is busy. The
 * Download class detects stalls itself.
 */
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 }

/** One request to one URL, made directly or through the proxy that the environment names. */
export class Connection {
  private readonly agent: Dispatcher
  private readonly proxyVariable: string
  private readonly connectOptions: buildConnector.BuildOptions
  private isProxied = false
  private wasReset = false

  constructor(
    private readonly url: URL,
    connectMs: number,
  ) {
    this.connectOptions = { timeout: 0, autoSelectFamilyAttemptTimeout: connectMs }
    this.proxyVariable = variableInUse(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy')
    try {
      // By default the agent would use HTTP_PROXY for https URLs too, which curl does not.
      const proxy = withScheme(process.env[this.proxyVariable] ?? '')
      this.agent = new EnvHttpProxyAgent({
        httpProxy: proxy,
        httpsProxy: proxy,
        noProxy: exemptHosts(),
        proxyTunnel: false,
        proxyTls: this.connectOptions,
        factory: (origin, options) => this.openClient(origin, options),
      })
    } catch (error) {
      throw new ProxyFault(this.proxyVariable, error)
    }
  }

  async get(headers: Record<string, string>): Promise<Reply> {
    const { origin, pathname, search } = this.url
    const reply = await this.agent
      .request({ ...NO_TIMEOUTS, method: 'GET', origin, path: pathname + search, headers })
      .catch((error: unknown) => {
        const blamesProxy = this.isProxied && !isCertificateFault(error)
        throw blamesProxy ? new ProxyFault(this.proxyVariable, error) : error
      })
    // Without a listener the error would end the process. Reading the body still throws it.
    reply.body.on('error', () => undefined)
    return { statusCode: reply.statusCode, headers: reply.headers, body: this.bodyOf(reply) }
  }

  close(): void {
    this.agent.destroy().catch(() => undefined)
  }

  /**
   * Yields the body, and throws if a connection reset cut it short. A body with no stated length
   * ends when the connection closes, and undici treats a reset as a normal end too.
   */
  private async *bodyOf({ headers, body }: Dispatcher.ResponseData): AsyncGenerator<Buffer> {
    yield* body
    const marksItsEnd = 'content-length' in headers || 'transfer-encoding' in headers
    if (this.wasReset && !marksItsEnd) throw new PassingFault('the connection was reset')
  }

  /** The agent passes a `connect` function only when it goes through the proxy. */
  private openClient(origin: string | URL, { connect }: Client.Options): Client {
    this.isProxied = typeof connect === 'function'
    const open = typeof connect === 'function' ? connect : buildConnector(this.connectOptions)
    return new Client(origin, {
      connect: (options, done) =>
        open(options, (...result) => {
          if (result[1]) this.watchForReset(result[1])
          done(...result)
        }),
    })
  }

  private watchForReset(socket: Socket): void {
    socket.on('error', (error) => (this.wasReset ||= errorCode(error) === 'ECONNRESET'))
    // libuv reports a reset as a normal end if data was still unread. The two can be told apart by
    // `remoteAddress`, which is undefined after a reset but not after an orderly close.
    socket.prependListener('end', () => (this.wasReset ||= socket.remoteAddress === undefined))
  }
}

/** As in curl, the lower-case variable takes precedence over the upper-case one. */
function variableInUse(name: string): string {
  return process.env[name] ? name : name.toUpperCase()
}

function withScheme(proxy: string): string {
  return !proxy || proxy.includes('://') ? proxy : `http://${proxy}`
}

/**
 * Rewrites NO_PROXY in the form that undici needs: `*` must be the only entry, and an IPv6 address
 * must be in brackets.
 */
function exemptHosts(): string {
  const hosts = (process.env[variableInUse('no_proxy')] ?? '').split(/[\s,]+/)
  return hosts.includes('*') ? '*' : hosts.map((host) => (isIPv6(host) ? `[${host}]` : host)).join()
}
