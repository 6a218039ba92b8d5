import type { CramOptions } from '../../formats/cram/samtools.js'
import type { Input } from '../../io/input.js'
import { openBam } from './open-bam.js'
import { openSam } from './open-sam.js'
import type { ReadContext, RecordSource } from './record-source.js'
import { unwrap } from './unwrap.js'

/**
 * Reads the header of an input in any format. `isDirect` is true if the input needed no unwrapping,
 * so that chunk offsets are offsets in the input itself.
 */
export async function openRecords(
  input: Input,
  context: ReadContext,
  cramOptions: CramOptions,
): Promise<RecordSource & { isDirect: boolean }> {
  const { format, reader } = await unwrap(input.reader, context, cramOptions)
  const isDirect = reader === input.reader
  context.kept?.start(isDirect ? input.file : undefined)
  return { ...(await (format === 'bam' ? openBam : openSam)(reader, context)), isDirect }
}
