import { standardStream } from '../../io/output.js'
import type { Ending } from '../../model/step.js'
import type { PickBestSettings } from './options.js'

/**
 * Gives the text of --explain or --compare to the library's `onExplain`. Otherwise it goes to
 * standard output, or to standard error if the records go there.
 */
export async function showAnswer(
  text: string,
  { output, onExplain }: PickBestSettings,
  { write }: Ending,
): Promise<void> {
  const isStdoutTaken = output !== undefined && standardStream(output) === 1
  await (onExplain ? onExplain(text) : write(isStdoutTaken ? '/dev/stderr' : '-', text))
}
