// `sam-dedup/testing`: what each member of a plugin is given, for a unit test in any runner.
import totalQuality from '../plugins/total-quality.js'
import { samProblem } from './formats/faults.js'
import { Codec } from './formats/records/codec.js'
import { RowPage } from './formats/records/row-alignment.js'
import { SamAlignment } from './formats/records/sam-alignment.js'
import { scanRegion } from './formats/records/scan.js'
import { aliasTable } from './formats/reference-table.js'
import { Fault, ScanRow } from './kernels/binding/abi.js'
import { startTask } from './kernels/binding/wasm.js'
import { type Alignment, isPrimary } from './model/alignment.js'
import { withChanges } from './model/edit.js'
import { Header } from './model/header.js'
import { DedupKey } from './model/key.js'
import { type SamFields, type Umi, UNKNOWN_UMI } from './model/lines.js'
import type { OutputRecord, Score, ScoredTemplate, TemplateView } from './model/plugin.js'
import { JoinedTemplate, pixelInName } from './model/template.js'
import { verdictWithoutRival } from './model/verdict.js'
import { checkCollapsed } from './plugin/check-collapsed.js'
import { RecordViewer } from './plugin/read-viewer.js'
import { SetViewer, TemplateViewer } from './plugin/template-viewer.js'
import { annotate } from './stages/annotate-5p.js'
import { DedupError } from './util/errors.js'
import { encodeText } from './util/text.js'

type Lines = string | string[]

interface SetMember {
  lines: Lines
  /** By default, its total quality. */
  score?: Score
  umi?: string
  umiStrand?: Umi['strand']
}

/**
 * What `filter`, `key` and `score` are given for these SAM lines: the records of one name, and any
 * header lines. A line with no tab is split at spaces. Unlike in a real run, the result stays valid
 * after later calls.
 */
export function template(...samLines: Lines[]): TemplateView {
  const joined = templateOf(samLines)
  return new TemplateViewer(true).show(joined, joined.library!)
}

/**
 * What `pick` and `collapse` are given for a set. Each item is one template: its lines, or an
 * object with more about it. They keep the order in which they are given.
 */
export function set(...members: (Lines | SetMember)[]): ScoredTemplate[] {
  const given = members.map((member): SetMember =>
    typeof member === 'object' && 'lines' in member ? member : { lines: member },
  )
  return new SetViewer(pixelInName).show(
    given.map(({ lines, umiStrand: strand, umi = strand && UNKNOWN_UMI }) =>
      templateOf([lines], umi === undefined ? undefined : { text: umi, strand }),
    ),
    given.map(({ lines, score }) => score ?? totalQuality.score(template(lines))),
  )
}

/**
 * The survivor's reads as a run would write them, if a `collapse` returned `result` for these
 * templates. It gives `null` for a set that is left out, and throws where a run would stop.
 */
export function collapsed(
  templates: readonly ScoredTemplate[],
  result: unknown,
): SamFields[] | null {
  const checked = checkCollapsed(result, {
    isShown: (value): value is ScoredTemplate => templates.includes(value as ScoredTemplate),
    onUndefinedTag: () => undefined,
    errorFor: (_value, wanted) =>
      new DedupError('collapsed', {
        cause: 'a run would refuse this result',
        remedy: `Make it return ${wanted}.`,
      }),
  })
  if (!checked) return null
  return checked.survivor.reads.map((read, i) => {
    const { qname, flag, rname, pos, mapq, cigar, rnext, pnext, tlen } = read
    const { seq = read.seq, qual = read.qual, tags } = checked.reads[i]
    const kept = { qname, flag, rname, pos, mapq, cigar, rnext, pnext, tlen }
    return { ...kept, seq, qual, tags: withChanges(read.tags, tags) }
  })
}

/** What `tags` is given for one SAM line, whose template has this verdict. */
export function record(samLine: Lines, { duplicate = false, setSize = 1 } = {}): OutputRecord {
  const [alignment, ...others] = recordsOf([samLine])
  if (!alignment || others.length > 0) {
    throw new DedupError('record', {
      cause: 'it takes one record',
      remedy: 'Give it one SAM line.',
    })
  }
  return new RecordViewer().show({
    verdict: { ...verdictWithoutRival(0, true), isDuplicate: duplicate, setSize },
    isDuplicate: duplicate,
    isPrimary: isPrimary(alignment.flag),
    alignment,
    otherFields: undefined,
    tagType: (name) => alignment.tagType(name),
  })
}

function recordsOf(samLines: Lines[]): Alignment[] {
  const lines = samLines
    .flat()
    .flatMap((text) => text.split(/\r?\n/))
    .filter((line) => line.trim() !== '')
    .map((line) => (line.includes('\t') ? line.trimStart() : line.trim().replace(/ +/g, '\t')))
  const header = new Header(lines.filter((line) => line.startsWith('@')))
  const codec = new Codec('sam', header, 'template')
  return lines
    .filter((line) => !line.startsWith('@'))
    .map((line, index) => parse(line, index, codec))
}

function templateOf(samLines: Lines[], umi?: Umi): JoinedTemplate {
  const records = recordsOf(samLines)
  const joined = new JoinedTemplate(records.filter(({ flag }) => isPrimary(flag)))
  const { reads } = joined
  const names = new Set(records.map(({ templateName }) => templateName))
  if (reads.length === 0 || reads.length > 2 || names.size > 1) {
    const found = names.size > 1 ? `${names.size} names` : `${reads.length} primary, mapped records`
    throw new DedupError('template', {
      cause: `the lines have ${found}`,
      remedy: 'A plugin is given one or two primary, mapped records of one name.',
    })
  }
  const { library } = reads[0].readGroup
  joined.assign(library, DedupKey.of(reads, ''), umi)
  return joined
}

function parse(line: string, index: number, codec: Codec): Alignment {
  const text = encodeText(`${line}\n`)
  const wasm = startTask(aliasTable(codec.header))
  const region = { at: wasm.copyIn(text), length: text.length }
  const { fault, faultAt, rowsAt } = scanRegion(wasm, region, codec.scanOptions)
  if (fault !== Fault.None) {
    const problem = samProblem(fault, text.toString('latin1', 0, text.length - 1), faultAt)
    throw new DedupError(`template, record ${index + 1}`, problem)
  }
  const bytes = Buffer.concat([text, wasm.slice({ at: rowsAt, length: ScanRow.Bytes })])
  const alignment = new SamAlignment(new RowPage(bytes, codec), text.length, index)
  annotate(alignment)
  return alignment
}
