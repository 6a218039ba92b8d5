import type { StepContext } from '../model/step.js'
import { DedupError } from '../util/errors.js'
import { setupFailed } from './failures.js'
import type { LoadedPlugin } from './load-plugin.js'

/** A setup that takes longer than this may be waiting for something that never comes. */
const PATIENCE_SECONDS = 10

/** Runs a plugin's `setup`, and keeps what it returns for the plugin's later calls. */
export async function setUp(
  loaded: LoadedPlugin,
  { header, warn }: StepContext,
  onWarning: (message: string, plugin: string) => void,
): Promise<void> {
  const { name, typed, plugin, options, context, staleFile } = loaded
  context.warn = (message) => onWarning(`plugin ${name}: ${message}`, typed)
  if (staleFile) {
    warn(
      `plugin ${name}: ${staleFile} has changed since this process imported it, and Node keeps the old version. Start the process again to use the new one.`,
    )
  }
  // A worker may have been given the state by the main thread.
  if (!plugin.setup || context.state !== undefined) return

  const slow = `plugin ${name}: its setup has not finished after ${PATIENCE_SECONDS} seconds. The run is waiting for it.`
  const timer = setTimeout(() => warn(slow), 1000 * PATIENCE_SECONDS).unref()
  let onIdle!: () => void
  const isStuck = new Promise<never>((_, reject) => (onIdle = () => reject(neverFinishes(name))))
  // Node emits this when nothing is left that could resolve or reject the promise.
  process.once('beforeExit', onIdle)
  try {
    context.state = await Promise.race([
      plugin.setup(options, { header: [...header.lines] }),
      isStuck,
    ])
  } catch (error) {
    throw error instanceof DedupError ? error : setupFailed(loaded, error)
  } finally {
    clearTimeout(timer)
    process.off('beforeExit', onIdle)
  }
}

function neverFinishes(name: string): DedupError {
  return new DedupError(`plugin ${name}`, {
    code: 'ERR_PLUGIN',
    cause: 'its setup never finished: it returned a promise that nothing can settle',
    remedy: 'Make sure that the promise is resolved or rejected on every path.',
  })
}
