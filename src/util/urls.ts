const SCHEME = '[a-z][a-z0-9+.-]{0,30}://'

/** A host with no user before it: its path may hold an @. */
const PLAIN_HOST = String.raw`(?:[^\s/?#@:]+|\[[^\s\]]*\])(?::\d+)?[/?#]`

/** A password that was not escaped may hold any of / ? # @, so the user runs to the last @. */
const USER = new RegExp(String.raw`(${SCHEME})(?!${PLAIN_HOST})\S*@`, 'gi')

/** It stops short of the quote or the punctuation that follows a URL in a sentence. */
const QUERY = new RegExp(String.raw`(${SCHEME}[^\s?#]*)[?#]\S*?(?=["']?[.,:)]?(?:\s|$))`, 'gi')

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location)
}

/**
 * Leaves out the user and the query of each URL in the text, since those often hold secrets. The
 * URL need not parse.
 */
export function withoutSecrets(text: string): string {
  // Text that is a URL and nothing else may have spaces in its secrets.
  const spaced = /^\S+:\/\/[^\s/:]*:(?!\d*[\s/?#])[^@\n]*@/.exec(text)?.[0] ?? ''
  const joined = spaced.replaceAll(' ', '') + text.slice(spaced.length)
  return joined.replace(USER, '$1').replace(QUERY, '$1')
}
