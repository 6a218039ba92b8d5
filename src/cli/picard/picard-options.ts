// Every option of MarkDuplicates in Picard 2.27 and 3. sam-dedup-picard(7) has the same table.

/** What Picard accepts as a value: one of a list of words, or a type. `options` is a file of them. */
export type ValueType =
  'text' | 'path' | 'options' | 'boolean' | 'integer' | 'number' | 'tag' | readonly string[]

export interface PicardOption {
  kind: 'honoured' | 'ignored' | 'refused'
  type: ValueType
  short?: string
  isRepeatable?: boolean
  /** For a refused option: Picard's default, which is accepted since it leaves the feature off. */
  default?: string
  /** For a refused option: the nearest thing that sam-dedup has. */
  instead?: string
}

type Details = Pick<PicardOption, 'short' | 'isRepeatable'>

function honoured(type: ValueType, details?: Details): PicardOption {
  return { kind: 'honoured', type, ...details }
}

function ignored(type: ValueType, details?: Details): PicardOption {
  return { kind: 'ignored', type, ...details }
}

function refused(type: ValueType, instead: string, fallback?: string): PicardOption {
  return { kind: 'refused', type, instead, default: fallback }
}

function flowOption(type: ValueType, fallback: string): PicardOption {
  const instead =
    'To compare both ends of single reads, add --full-length --key strand. To let ends differ by N bases, add --tolerance N'
  return refused(type, instead, fallback)
}

export const PICARD_OPTIONS = {
  INPUT: honoured('path', { short: 'I', isRepeatable: true }),
  OUTPUT: honoured('path', { short: 'O' }),
  METRICS_FILE: honoured('path', { short: 'M' }),
  REFERENCE_SEQUENCE: honoured('path', { short: 'R' }),
  REMOVE_DUPLICATES: honoured('boolean'),
  REMOVE_SEQUENCING_DUPLICATES: honoured('boolean'),
  ASSUME_SORT_ORDER: honoured(['coordinate', 'queryname'], { short: 'ASO' }),
  ASSUME_SORTED: honoured('boolean', { short: 'AS' }),
  DUPLICATE_SCORING_STRATEGY: honoured(
    ['SUM_OF_BASE_QUALITIES', 'TOTAL_MAPPED_REFERENCE_LENGTH', 'RANDOM'],
    { short: 'DS' },
  ),
  BARCODE_TAG: honoured('tag'),
  READ_ONE_BARCODE_TAG: honoured('tag'),
  READ_TWO_BARCODE_TAG: honoured('tag'),
  READ_NAME_REGEX: honoured('text'),
  OPTICAL_DUPLICATE_PIXEL_DISTANCE: honoured('integer'),
  TAGGING_POLICY: honoured(['DontTag', 'OpticalOnly', 'All']),
  TAG_DUPLICATE_SET_MEMBERS: honoured('boolean'),
  CLEAR_DT: honoured('boolean'),
  CREATE_INDEX: honoured('boolean'),
  CREATE_MD5_FILE: honoured('boolean'),
  COMPRESSION_LEVEL: honoured([...'0123456789']),
  PROGRAM_RECORD_ID: honoured('text', { short: 'PG' }),
  COMMENT: honoured('text', { short: 'CO', isRepeatable: true }),
  TMP_DIR: honoured('text', { isRepeatable: true }),
  QUIET: honoured('boolean'),
  arguments_file: honoured('options'),
  OPTIONS_FILE: honoured('options'),
  help: honoured('boolean', { short: 'h' }),
  version: honoured('boolean'),

  ADD_PG_TAG_TO_READS: ignored('boolean'),
  PROGRAM_GROUP_COMMAND_LINE: ignored('text', { short: 'PG_COMMAND' }),
  PROGRAM_GROUP_NAME: ignored('text', { short: 'PG_NAME' }),
  PROGRAM_GROUP_VERSION: ignored('text', { short: 'PG_VERSION' }),
  VALIDATION_STRINGENCY: ignored(['STRICT', 'LENIENT', 'SILENT']),
  VERBOSITY: ignored(['ERROR', 'WARNING', 'INFO', 'DEBUG']),
  MAX_RECORDS_IN_RAM: ignored('integer'),
  SORTING_COLLECTION_SIZE_RATIO: ignored('number'),
  MAX_FILE_HANDLES_FOR_READ_ENDS_MAP: ignored('integer', { short: 'MAX_FILE_HANDLES' }),
  MAX_SEQUENCES_FOR_DISK_READ_ENDS_MAP: ignored('integer', { short: 'MAX_SEQS' }),
  MAX_OPTICAL_DUPLICATE_SET_SIZE: ignored('integer'),
  USE_JDK_DEFLATER: ignored('boolean', { short: 'use_jdk_deflater' }),
  USE_JDK_INFLATER: ignored('boolean', { short: 'use_jdk_inflater' }),
  GA4GH_CLIENT_SECRETS: ignored('text'),
  showHidden: ignored('boolean'),

  DUPLEX_UMI: refused(
    'boolean',
    'To join the two strands of a molecule, replace BARCODE_TAG with --umi RX,duplex=true --umi-distance 0',
    'false',
  ),
  MOLECULAR_IDENTIFIER_TAG: refused(
    'tag',
    'To write MI, replace BARCODE_TAG with --umi RX --umi-distance 0 --tag-molecules',
  ),
  FLOW_MODE: flowOption('boolean', 'false'),
  FLOW_DUP_STRATEGY: flowOption(
    ['FLOW_QUALITY_SUM_STRATEGY', 'FLOW_END_QUALITY_STRATEGY'],
    'FLOW_QUALITY_SUM_STRATEGY',
  ),
  FLOW_EFFECTIVE_QUALITY_THRESHOLD: flowOption('integer', '15'),
  FLOW_Q_IS_KNOWN_END: flowOption('boolean', 'false'),
  FLOW_QUALITY_SUM_STRATEGY: flowOption('boolean', 'false'),
  FLOW_SKIP_FIRST_N_FLOWS: flowOption('integer', '0'),
  FLOW_UNPAIRED_END_UNCERTAINTY: flowOption('integer', '0'),
  FLOW_UNPAIRED_START_UNCERTAINTY: flowOption('integer', '0'),
  FLOW_USE_END_IN_UNPAIRED_READS: flowOption('boolean', 'false'),
  FLOW_USE_UNPAIRED_CLIPPED_END: flowOption('boolean', 'false'),
  UNPAIRED_END_UNCERTAINTY: flowOption('integer', '0'),
  UNPAIRED_START_UNCERTAINTY: flowOption('integer', '0'),
  USE_END_IN_UNPAIRED_READS: flowOption('boolean', 'false'),
  USE_UNPAIRED_CLIPPED_END: flowOption('boolean', 'false'),
} satisfies Record<string, PicardOption>

export type PicardName = keyof typeof PICARD_OPTIONS

export const PICARD_NAMES = Object.keys(PICARD_OPTIONS) as PicardName[]

/** The option that has this long or short name. */
export function picardName(word: string): PicardName | undefined {
  return PICARD_NAMES.find((name) => name === word || PICARD_OPTIONS[name].short === word)
}
