// What a user is told when a plugin fails.
import { isAbsolute, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'
import type { Template } from '../model/template.js'
import type { WrittenRecord } from '../model/verdict.js'
import { PACKAGE_URL } from '../util/assets.js'
import { DedupError } from '../util/errors.js'

/** A plugin's name, and its file as it appears in stack traces. */
interface Culprit {
  name: string
  file?: string
  isBuiltIn: boolean
}

/** What the plugin was shown: a template, a set of them with the best first, or a record. */
export type Subject = Template | readonly Template[] | WrittenRecord

const OUR_CODE = fileURLToPath(new URL('dist/', PACKAGE_URL))
const STACK_FRAME = /^ +at (?:async )?(?:.*? \()?(.+):(\d+):(\d+)\)?$/gm
const READ_FIELDS =
  'qname, flag, rname, pos, mapq, cigar, rnext, pnext, tlen, seq, qual, tags, index, reference, end, fivePrime, strand, totalQuality and highQuality'

export function setupFailed({ name, file, isBuiltIn }: Culprit, error: unknown): DedupError {
  // The only setup of a built-in that can fail is the one that reads a BED file.
  if (isBuiltIn) {
    return new DedupError(`plugin ${name}`, {
      code: 'ERR_PLUGIN',
      cause: (error as Error).message,
      remedy: 'Give it a BED file, plain or gzipped, with one region a line, as in "chr1 100 200".',
    })
  }
  return new DedupError(`plugin ${name}`, {
    code: 'ERR_PLUGIN',
    cause: `its setup failed: ${describeThrown(error, file)}`,
    remedy: 'Correct the plugin or its options.',
  })
}

export function threw({ name, file }: Culprit, subject: Subject, error: unknown): DedupError {
  // A field of the record could not be decoded, which is no fault of the plugin's.
  if (error instanceof DedupError) return error
  const hint = error instanceof TypeError ? `\n${fieldsOf(subject)}` : ''
  const remedy =
    error instanceof ReferenceError
      ? `Reach a field through the function's argument. To call a built-in, put the rule in a file, and import it from sam-dedup/plugins.\n${fieldsOf(subject)}`
      : `Correct the plugin or its options, or filter out such reads first.${hint}`
  return new DedupError(placeOf(name, subject), {
    code: 'ERR_PLUGIN',
    cause: describeThrown(error, file),
    remedy,
  })
}

export function returned(
  { name }: Culprit,
  subject: Subject,
  value: unknown,
  wanted: string,
): DedupError {
  const isPromise = value instanceof Promise
  if (isPromise) value.catch(() => undefined)
  const shown = isPromise
    ? 'a promise'
    : inspect(value, {
        depth: Array.isArray(value) ? 0 : 1,
        breakLength: Infinity,
        compact: true,
      }).slice(0, 80)
  const parts: unknown[] =
    typeof value === 'object' && value !== null ? Object.values(value) : [value]
  const suggestsWrongField = parts.some((part) => part === undefined || Number.isNaN(part))
  const isNested = Array.isArray(value) && value.some(Array.isArray)
  const how = isPromise ? ', without async' : isNested ? ', and spread the inner one with ...' : ''
  const remedy = `Make it return ${wanted}${how}.`
  return new DedupError(placeOf(name, subject), {
    code: 'ERR_PLUGIN',
    cause: `it returned ${shown}`,
    remedy: suggestsWrongField ? `${remedy}\n${fieldsOf(subject)}` : remedy,
  })
}

/** The cause, with the line of the user's code that it came from. */
export function describeThrown(error: unknown, file: string | undefined): string {
  if (!(error instanceof Error)) return typeof error === 'string' ? error : inspect(error)
  // The compiler puts the location of a syntax error on a second line.
  const message = error.message
    .split('\n', 2)
    .join(' ')
    .replace(/\s+/g, ' ')
    .replace(/\.? ?$/, '')
  const cause = error.name === 'Error' ? message : `${error.name}: ${message}`
  const place = lineOf(error, file)
  return place ? `${cause}, at ${place}` : cause
}

/**
 * The location of the innermost call in the plugin's file, or else in any file that is neither ours
 * nor Node's.
 */
function lineOf({ stack = '' }: Error, file: string | undefined): string | undefined {
  const frames = Array.from(stack.matchAll(STACK_FRAME), ([, source, line, column]) => {
    return { path: source.startsWith('file:') ? fileURLToPath(source) : source, line, column }
  })
  const frame =
    frames.find(({ path }) => path === file) ??
    frames.find(
      ({ path }) => isAbsolute(path) && !path.startsWith(OUR_CODE) && !/node_modules/.test(path),
    )
  if (!frame) return undefined
  const { path, line, column } = frame
  if (!isAbsolute(path)) return `${line === '1' ? '' : `line ${line}, `}column ${column}`
  return `${relative('.', path).startsWith('..') ? path : relative('.', path)}:${line}`
}

/** Lists the fields that the plugin could have read, for a user who may have misspelt one. */
function fieldsOf(subject: Subject): string {
  if ('verdict' in subject) {
    return `A record has duplicate, setSize, ${READ_FIELDS}.\nThis one has ${tagNamesOf(subject.alignment)}.`
  }
  const isSet = !('reads' in subject)
  const { reads, otherFields, key, umi } = isSet ? subject[0] : subject
  const names = ['qname', 'library', 'sample', 'pixel']
  if (key) names.push('dedupKey', 'endKeys')
  if (umi !== undefined) names.push('umi')
  if (isSet) names.push('score')
  const fields = [...new Set([...names, ...Object.keys(otherFields ?? {})])].join(', ')
  const tags = reads.map((read, i) => `reads[${i}] has ${tagNamesOf(read)}`)
  return [
    `${isSet ? 'A pick or a collapse is given an array of templates. The first' : 'This template'} has ${fields} and reads (${reads.length}).`,
    `A read has ${READ_FIELDS}.`,
    `Here ${tags.join('; ')}.`,
  ].join('\n')
}

function tagNamesOf({ tags }: { tags: object }): string {
  const names = Object.keys(tags).join(', ')
  return names ? `the tags ${names}` : 'no tags'
}

function placeOf(name: string, subject: Subject): string {
  if ('length' in subject) return placeOf(name, subject[0])
  const { qname, index } =
    'verdict' in subject
      ? subject.alignment
      : { qname: subject.qname, index: subject.reads[0].index }
  return `plugin ${name}, read ${JSON.stringify(qname)} (record ${index + 1})`
}
