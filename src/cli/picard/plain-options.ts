// Translates Picard's options into sam-dedup's, keyed by their library names, such as `writeIndex`.
import { makesFile } from '../../io/output.js'
import type { GivenOptions } from '../../stages/table/option.js'
import { SAM_DEDUP } from '../commands.js'
import type { Typed } from '../parse-arguments.js'
import type { PicardArguments } from './picard-arguments.js'
import type { PicardName } from './picard-options.js'
import { pixelPatternOf } from './read-name-regex.js'
import type { SortOrder } from './sort-order.js'

/** The default of READ_NAME_REGEX as Picard prints it. People copy it from a metrics file. */
const DEFAULT_REGEX = "<optimized capture of last three ':' separated fields as numeric values>"

const STRATEGIES: Record<string, string | undefined> = {
  TOTAL_MAPPED_REFERENCE_LENGTH: 'by=length',
  RANDOM: 'by=random',
}

/** `typed` has the plain command's options that the user gave beside Picard's. */
export function plainOptions(
  picard: PicardArguments,
  order: SortOrder,
  typed: Typed,
): GivenOptions {
  const mark = !picard.isTrue('REMOVE_DUPLICATES')
  return {
    ...outputOptions(picard, order, typed),
    metrics: picard.get('METRICS_FILE'),
    reference: picard.get('REFERENCE_SEQUENCE'),
    mark,
    removeOptical: (mark || typed.mark) && picard.isTrue('REMOVE_SEQUENCING_DUPLICATES'),
    primaryOnly: order.isCoordinate,
    key: barcodeKeys(picard),
    ...scoreAndOpticalOptions(picard, order),
    ...(typed.tagDuplicates ? {} : tagOptions(picard)),
    comment: picard.all('COMMENT').map((text) => text.replace(/^@CO\t/, '')),
    pgId: picard.get('PROGRAM_RECORD_ID'),
    noPg: picard.isNull('PROGRAM_RECORD_ID'),
    mergeByName: !order.isCoordinate && picard.all('INPUT').length > 1,
    // Picard does not rebuild a CRAM's MD and NM, but a rule of the user's may read them.
    noDecodeMd: !hasOwnRule(typed),
    quiet: picard.isTrue('QUIET'),
  }
}

/** Whether a typed option names a plugin. The score `picard` does not count, as it reads no tag. */
function hasOwnRule(typed: Typed): boolean {
  return SAM_DEDUP.options
    .filter(({ key, value }) => value === 'PLUGIN' || key === 'umi')
    .flatMap(({ key }) => typed[key] ?? [])
    .some((choice) => !/^picard(,|$)/.test(String(choice)))
}

function barcodeKeys(picard: PicardArguments): string[] {
  const keyFor = (name: PicardName, options = ''): string[] =>
    picard.all(name).map((tag) => `tag,name=${tag}${options}`)
  return [
    ...keyFor('BARCODE_TAG'),
    ...keyFor('READ_ONE_BARCODE_TAG', ',read=1'),
    ...keyFor('READ_TWO_BARCODE_TAG', ',read=2'),
  ]
}

/** Picard writes BAM unless the name ends in .sam or .cram, and skips an index that it cannot make. */
function outputOptions(picard: PicardArguments, order: SortOrder, typed: Typed): GivenOptions {
  const output = (typed.output as string | undefined) ?? picard.get('OUTPUT')!
  // With --output, the name gives the format as it does in the plain command.
  const extension = (typed.output ? /\.([^./]+)$/ : /\.(bam|sam|cram)$/).exec(output)?.[1]
  const format = (typed.outputFormat as string | undefined)?.toLowerCase() ?? extension ?? 'bam'
  const isCompressed = format === 'bam' || format === 'cram'
  const isSorted = order.isCoordinate || typed.sort
  const isIndexed = picard.isTrue('CREATE_INDEX') && isSorted && makesFile(output)
  return {
    output,
    outputFormat: extension ? undefined : format,
    level: isCompressed && !typed.uncompressed && picard.get('COMPRESSION_LEVEL'),
    // For records that are in order already, --sort changes only the header.
    sort: order.isCoordinate && !order.isDeclared,
    writeIndex: isIndexed && isCompressed,
    indexFile: isIndexed && format === 'bam' && `${output.replace(/\.bam$/, '')}.bai`,
    writeMd5: picard.isTrue('CREATE_MD5_FILE') && makesFile(output),
  }
}

/** READ_NAME_REGEX affects the score too, since Picard breaks ties by the tile, x and y in a name. */
function scoreAndOpticalOptions(picard: PicardArguments, order: SortOrder): GivenOptions {
  const regex = picard.get('READ_NAME_REGEX')
  const isOff = picard.has('READ_NAME_REGEX') && (regex === undefined || regex === 'NULL')
  const isCustom = !isOff && regex !== undefined && regex !== DEFAULT_REGEX
  const strategy = STRATEGIES[picard.get('DUPLICATE_SCORING_STRATEGY') ?? '']
  const distance = picard.get('OPTICAL_DUPLICATE_PIXEL_DISTANCE')
  return {
    score: ['picard', strategy, isOff && 'ties=none', isCustom && 'ties=pixel']
      .filter(Boolean)
      .join(),
    // In input that is grouped by name, our own last tie-break, the input order, equals Picard's.
    tieBreak: order.isCoordinate && 'picard,by=index',
    pixelPattern: isCustom && pixelPatternOf(regex),
    opticalDistance: isOff ? 0 : distance && Math.max(Number(distance), 0),
  }
}

/** --tag-duplicates writes DT, DS and DI, so --add-tags takes away those that were not asked for. */
function tagOptions(picard: PicardArguments): GivenOptions {
  const policy = picard.get('TAGGING_POLICY') ?? 'DontTag'
  const tagsMembers = picard.isTrue('TAG_DUPLICATE_SET_MEMBERS')
  if (policy === 'DontTag' && !tagsMembers) {
    return { removeTag: picard.get('CLEAR_DT') !== 'false' && 'DT' }
  }
  const changes = [
    policy === 'DontTag' && 'DT: null',
    policy === 'OpticalOnly' && 'DT: r.tags.DT === "SQ" ? "SQ" : null',
    !tagsMembers && 'DS: null, DI: null',
  ].filter(Boolean)
  return { tagDuplicates: true, addTags: changes.length > 0 && `r => ({ ${changes.join(', ')} })` }
}
