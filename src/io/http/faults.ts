// Which failures of a download are worth another try, and what the user can do about the others.
import { errorCode, reasonOf } from '../../util/errors.js'

const PASSING_CODES = [
  'ECONNRESET',
  'EPIPE',
  'ETIMEDOUT',
  'EAI_AGAIN',
  'UND_ERR_SOCKET',
  'UND_ERR_PRX_CONN',
]

/** OpenSSL's codes for a certificate that no known authority has signed. */
const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_UNTRUSTED/

/** A transient failure, worth retrying. `seconds` is the delay that the server asked for. */
export class PassingFault extends Error {
  constructor(
    message: string,
    readonly seconds = 0,
  ) {
    super(message)
  }
}

/** A failure to get through the proxy that an environment variable names. */
export class ProxyFault extends Error {
  constructor(
    readonly variable: string,
    cause: unknown,
  ) {
    super(`cannot use the proxy in ${variable}: ${reasonOf(cause)}`, { cause })
  }
}

export function canPass(error: unknown): boolean {
  if (error instanceof ProxyFault) return canPass(error.cause)
  // Node gives one error for each address of a host that it tried.
  if (error instanceof AggregateError) return error.errors.some(canPass)
  return error instanceof PassingFault || PASSING_CODES.includes(errorCode(error) ?? '')
}

export function isCertificateFault(error: unknown): boolean {
  return /CERT|UNABLE_TO_VERIFY/.test(errorCode(error) ?? '')
}

export function remedyFor(error: unknown): string {
  if (error instanceof ProxyFault) {
    return `Correct ${error.variable}, or list the host in NO_PROXY to reach it directly.`
  }
  return UNKNOWN_AUTHORITY.test(errorCode(error) ?? '')
    ? 'If you trust the authority that signed the certificate, set NODE_EXTRA_CA_CERTS to its PEM file.'
    : 'Check the URL and try again, or download the file first.'
}
