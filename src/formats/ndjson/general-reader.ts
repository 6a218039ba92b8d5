// Parses any JSON text. A value that fills one line is parsed at once, and any other token by token.
import { jsonlParser } from 'stream-json/core/jsonl/parser.js'
import { jsonParser, type Token } from 'stream-json/core/parser.js'
import { streamArray } from 'stream-json/core/streamers/stream-array.js'
import { streamValues } from 'stream-json/core/streamers/stream-values.js'
import { DedupError, type Problem } from '../../util/errors.js'
import { LINE_TOO_LONG, MAX_JSON_DEPTH, MAX_WIRE_LINE_BYTES, TOO_DEEP } from '../../util/limits.js'
import { findJsonFault, jsonFaultProblem, textBefore } from './json-fault.js'

export interface Found {
  value: unknown
  lineNumber: number
}

/**
 * The token parser returns all the tokens of its input in one array, so a long line is passed to it
 * in pieces of this length.
 */
const PIECE_LENGTH = 64 * 1024

const DEPTH_CHANGE: Partial<Record<Token['name'], number>> = {
  startObject: 1,
  startArray: 1,
  endObject: -1,
  endArray: -1,
}

const parseJsonl = jsonlParser({ errorIndicator: undefined })

/** Returns `undefined` if the text needs the token parser, as all do but one complete JSON object. */
function parseLine(text: string): unknown {
  const parsed = text.endsWith('}') && !mayBeTooDeep(text) && parseJsonl(text)
  return typeof parsed === 'object' ? parsed.value : undefined
}

/** Only the token parser limits the depth. JSON.parse would build every level of a line of brackets. */
function mayBeTooDeep(text: string): boolean {
  const limit = MAX_JSON_DEPTH
  return text.length > 2 * limit && text.split(/[[{]/, limit + 1).length > limit
}

export class GeneralReader {
  lineNumber = 0
  private readonly tokenize = jsonParser({
    jsonStreaming: true,
    streamValues: false,
    maxDepth: MAX_JSON_DEPTH,
  })
  private assemble = streamValues()
  private depth = 0
  private isInsideArray = false
  private lineOfLastItem = 0
  /** The value that the token parser is in the middle of. Its text is kept for error messages. */
  private open: { lineNumber: number; text: string } | undefined

  /** With `splitsArrays`, the items of an outermost array are found one by one, and not the array. */
  constructor(
    private readonly name: string,
    private readonly splitsArrays = false,
  ) {}

  get isInsideValue(): boolean {
    return this.open !== undefined
  }

  /**
   * Parses one line of ASCII, given without its newline. Each value that ends on this line is
   * pushed to `found`.
   */
  read(line: string, found: Pick<Found[], 'push'>): void {
    const lineNumber = ++this.lineNumber
    const text = line.trim()
    if (this.open === undefined) {
      if (text === '') return
      const value = parseLine(text)
      if (value !== undefined) return void found.push({ value, lineNumber })
    }
    for (let at = 0; at < text.length; at += PIECE_LENGTH) {
      this.readTokens(text.slice(at, at + PIECE_LENGTH), found)
    }
    if (this.open) this.readTokens('\n', found)
  }

  /** As `read`, for any part of a text whose lines may be too long to hold. */
  readPart(text: string, found: Pick<Found[], 'push'>): void {
    this.lineNumber ||= 1
    // The parser gives no tokens for a piece with a fault. So each brace is a piece of its own, and
    // the fault is then reported at the item that has it.
    for (const piece of text.split(/([{\n])/)) {
      if (piece === '\n') this.lineNumber++
      if (this.open || piece.trim() !== '') this.readTokens(piece, found)
    }
  }

  /**
   * Call this at the end of the input. It throws if the input ended inside a value, or calls `onCut`
   * if that is given and the value has no syntax error so far.
   */
  finish(onCut?: () => void): void {
    if (this.open === undefined) return
    const { text } = this.open
    const at = findJsonFault(text)
    // The token parser waits for more text before it refuses a word such as NaN.
    if (/[,}\]]/.test(text.slice(at))) throw this.refuse(jsonFaultProblem(text, at))
    if (onCut) return onCut()
    throw this.refuse({
      cause: `the input ends inside the line, after ${textBefore(text, text.length)}`,
      remedy: 'A stage before this one may have died, or the file was cut short. Run that again.',
    })
  }

  private readTokens(piece: string, found: Pick<Found[], 'push'>): void {
    const open = (this.open ??= { lineNumber: this.lineNumber, text: '' })
    open.text += piece
    if (open.text.length > MAX_WIRE_LINE_BYTES) throw this.refuse(LINE_TOO_LONG)
    for (const token of this.tokensOf(piece)) {
      if (this.depth === 0) {
        this.isInsideArray = this.splitsArrays && token.name === 'startArray'
        this.assemble = this.isInsideArray ? streamArray() : streamValues()
      } else if (this.depth === 1 && this.isInsideArray && token.name === 'startObject') {
        // Items that share a line are counted as a line each.
        this.lineNumber = Math.max(this.lineNumber, this.lineOfLastItem + 1)
        open.lineNumber = this.lineOfLastItem = this.lineNumber
        open.text = '[{'
      }
      this.depth += DEPTH_CHANGE[token.name] ?? 0
      const item = this.assemble(token) as { value: unknown } | symbol
      if (typeof item === 'object') found.push({ value: item.value, lineNumber: open.lineNumber })
      this.open = this.depth === 0 ? undefined : open
    }
  }

  private tokensOf(piece: string): Token[] {
    try {
      const tokens = this.tokenize(piece)
      return typeof tokens === 'object' ? (tokens as { values: Token[] }).values : []
    } catch (error) {
      if (error instanceof RangeError) throw this.refuse(TOO_DEEP)
      const { text } = this.open!
      throw this.refuse(jsonFaultProblem(text, findJsonFault(text)))
    }
  }

  private refuse(problem: Problem): DedupError {
    return new DedupError(`${this.name}, line ${this.open!.lineNumber}`, problem)
  }
}
