// The entry point of the bundled commands. Under `ulimit -v`, Node needs flags that can only be set
// at start-up. The command is then relaunched in a child process, and this process relays signals
// and the exit status.
import { fstatSync } from 'node:fs'
import { describeLimit, hasNodeFlags, nodeFlagsFor, processLimit } from '../util/address-space.js'
import { attempt } from '../util/errors.js'
import { main as runCommand } from './main.js'

const RELAYED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const

/** The signals that Node dies with when V8 or the C++ library cannot allocate memory. */
const CRASH_SIGNALS = ['SIGABRT', 'SIGTRAP', 'SIGSEGV', 'SIGILL']

const RELAUNCHED = 'SAM_DEDUP_RELAUNCHED'

export async function main(command: string): Promise<void> {
  const limit = processLimit('address space')
  if (limit < Infinity && !hasNodeFlags()) return relaunch(command, limit)
  if (process.env[RELAUNCHED]) endWithParent()
  return runCommand(command)
}

async function relaunch(command: string, limit: number): Promise<void> {
  const { fork } = await import('node:child_process')
  const [, script, ...args] = process.argv
  const child = fork(script, args, {
    execArgv: [...process.execArgv, ...nodeFlagsFor(limit)],
    env: { ...process.env, [RELAUNCHED]: '1' },
    stdio: [...descriptorsFor(args), 'ipc'],
  })
  for (const signal of RELAYED_SIGNALS) process.on(signal, () => child.kill(signal))
  function onCrash(how: string): never {
    console.error(`${command}: Node ${how}, and ${describeLimit(limit)}.`)
    console.error('Raise that limit, or lower --threads or --memory.')
    process.exit(1)
  }
  child.on('error', () => onCrash('could not start'))
  child.on('exit', (status, signal) => {
    if (!signal) process.exit(status)
    if (CRASH_SIGNALS.includes(signal)) onCrash(`ended with ${signal}`)
    process.removeAllListeners(signal)
    process.exitCode = 1 // For a signal that Node ignores.
    process.kill(process.pid, signal)
  })
}

/** The standard streams, and each descriptor that an argument names, as `<(command)` does. */
function descriptorsFor(args: string[]): (number | 'ignore')[] {
  const named = Array.from(args.join(' ').matchAll(/\/fd\/(\d+)/g), ([, fd]) => Number(fd))
  const wanted = [0, 1, 2, ...named.filter((fd) => attempt(() => fstatSync(fd)))]
  const length = Math.max(...wanted) + 1
  return Array.from({ length }, (_, fd) => (wanted.includes(fd) ? fd : 'ignore'))
}

/** SIGKILL cannot be relayed, but it closes the channel between the two processes. */
function endWithParent(): void {
  delete process.env[RELAUNCHED]
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'))
  process.channel?.unref()
}
