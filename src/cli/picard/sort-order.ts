import { statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isStandardInput, openInput } from '../../io/input.js'
import { headerField } from '../../model/header.js'
import { openRecords } from '../../phases/read/open-records.js'
import { Run } from '../../run/run.js'
import { attempt, DedupError, printable } from '../../util/errors.js'
import { MIB } from '../../util/limits.js'
import type { Typed } from '../parse-arguments.js'
import type { PicardArguments } from './picard-arguments.js'

export interface SortOrder {
  /** True if Picard would treat the input as coordinate-sorted, and false if as grouped by name. */
  isCoordinate: boolean
  /** False if the header declares another order, or is that of a pipe and has not been read. */
  isDeclared: boolean
}

/** Picard's flags depend on the order that it is told to assume, or else on the first header. */
export async function sortOrderOf(
  picard: PicardArguments,
  typed: Typed,
  warn: (message: string) => void,
): Promise<SortOrder> {
  const input = picard.get('INPUT')!
  const reference = (typed.reference as string | undefined) ?? picard.get('REFERENCE_SEQUENCE')
  const assumed = picard.isTrue('ASSUME_SORTED') ? 'coordinate' : picard.get('ASSUME_SORT_ORDER')
  const declared = await declaredOrder(input, reference).catch((error) => {
    // A plan may be for a file that does not exist yet.
    if (typed.plan === undefined || !(error instanceof DedupError)) throw error
    if (!assumed) {
      warn(printable(`cannot read the header of ${input}, so this plan is for coordinate order.`))
    }
    return assumed === 'queryname' ? assumed : 'coordinate'
  })
  if (assumed === 'queryname' && declared === 'coordinate') {
    warn(
      printable(
        `ASSUME_SORT_ORDER is queryname, but the header of ${input} says SO:coordinate. Secondary, supplementary and unmapped records will share their template's flag. Picard misses many of those if the records are not grouped by name, so its flags may differ.`,
      ),
    )
  }
  const order = assumed ?? declared
  if (order === 'coordinate' || order === 'queryname') {
    return { isCoordinate: order === 'coordinate', isDeclared: declared === order }
  }
  const reason = declared
    ? 'the header says neither SO:coordinate nor SO:queryname'
    : "a pipe's header cannot be read ahead"
  throw new DedupError(input, {
    cause: `Picard's flags depend on the sort order, and ${reason}`,
    remedy:
      "Add ASSUME_SORT_ORDER=coordinate, or ASSUME_SORT_ORDER=queryname for an aligner's output.",
  })
}

/**
 * The sort order that an input's header declares, or `unsorted` if it declares none. For a pipe it
 * is undefined, since reading the header would consume bytes that the run needs.
 */
async function declaredOrder(
  location: string,
  reference: string | undefined,
): Promise<string | undefined> {
  if (isPipe(location)) return undefined
  // The run itself reads the header again, and gives any warning then.
  const run = new Run({
    memory: 16 * MIB,
    tmpDir: tmpdir(),
    threads: 0,
    onWarning: () => undefined,
  })
  try {
    const input = await openInput(location)
    run.defer(() => input.close())
    const { name } = input
    const cram = run.cramOptions(name, reference)
    const { codec } = await openRecords(input, { name, workers: run.workers }, cram)
    return headerField(codec.header.linesOf('@HD')[0] ?? '', 'SO') ?? 'unsorted'
  } finally {
    await run.close()
  }
}

function isPipe(location: string): boolean {
  if (isStandardInput(location)) return true
  // Without stats it is a URL, or else opening it will say what is wrong.
  const stats = attempt(() => statSync(location))
  return stats !== undefined && !stats.isFile() && !stats.isDirectory()
}
