import { spawn } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { isInstalled, pathWithCommands, ROOT } from './commands.js'

export const SAMPLE = join(ROOT, 'man/examples/sample.sam')

export const linesOf = (text) => text.split('\n').filter(Boolean)
export const textOf = (lines) => Array.from(lines, (line) => `${line}\n`).join('')

/** The options of a test that needs these tools, or with a slash these files. */
export function needs(...names) {
  const missing = names.filter(
    (name) => !(name.includes('/') ? existsSync(name) : isInstalled(name)),
  )
  return missing.length > 0 ? { skip: `needs ${missing.join(' and ')}` } : {}
}

/** An empty folder outside the checkout, and a shell there with the commands on its PATH. */
export class Workspace {
  constructor(t, files = {}) {
    const root = mkdtempSync(join(tmpdir(), 'sam-dedup-test-'))
    t.teardown(() => rmSync(root, { recursive: true, force: true }))
    this.t = t
    this.folder = join(root, 'work')
    mkdirSync(this.folder)
    // With no REF_PATH, samtools goes to the network.
    this.env = {
      ...process.env,
      // Node would read that file at every start.
      NODE_EXTRA_CA_CERTS: undefined,
      REF_PATH: '/dev/null',
      PATH: pathWithCommands(join(root, 'bin')),
    }
    for (const [name, content] of Object.entries(files)) this.write(name, content)
  }

  path(name) {
    return join(this.folder, name)
  }

  /** Takes text, bytes, or any iterable of lines. */
  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true })
    writeFileSync(
      this.path(name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : textOf(content),
    )
    return this.path(name)
  }

  bytes(name) {
    return readFileSync(this.path(name))
  }

  read(name) {
    return this.bytes(name).toString()
  }

  list(name = '.') {
    return readdirSync(this.path(name)).sort()
  }

  /** Starts a command line. The result has `done`, a promise of its status and output. */
  start(command) {
    // tap adds its loaders to whatever is spawned, and they would slow and change every command.
    const child = spawn('bash', ['-c', `unset NODE_OPTIONS; ${command}`], {
      cwd: this.folder,
      env: this.env,
    })
    const output = { stdout: [], stderr: [] }
    for (const name in output) child[name].on('data', (bytes) => output[name].push(bytes))
    child.stdin.on('error', () => undefined)
    child.done = new Promise((done) => {
      child.on('close', (status, signal) => {
        done({
          status,
          signal,
          stdout: `${Buffer.concat(output.stdout)}`,
          stderr: `${Buffer.concat(output.stderr)}`,
        })
      })
    })
    return child
  }

  run(command) {
    const child = this.start(command)
    child.stdin.end()
    return child.done
  }

  /** The standard output of a command line of which every part must succeed. */
  async out(command) {
    const { status, stdout, stderr } = await this.run(`set -e -o pipefail; ${command}`)
    if (status !== 0) throw new Error(`${command} ended with ${status}:\n${stderr}`)
    return stdout
  }

  async lines(command) {
    return linesOf(await this.out(command))
  }

  async json(command) {
    return (await this.lines(command)).map((line) => JSON.parse(line))
  }

  /** Asserts a failure with one message, which has a cause that matches and a remedy. */
  async refuses(command, pattern, expectedStatus = 1) {
    const { status, stderr } = await this.run(command)
    const message = stderr.replace(/^.*warning: .*\n/gm, '')
    const isOneMessage =
      /^[\w-]+: .+\.\n.+\.\n$/.test(message) && !message.includes('was unexpected')
    this.t.ok(
      status === expectedStatus && isOneMessage && pattern.test(message),
      `${command}: ${pattern}`,
      { status, stderr },
    )
  }
}
