// Starts the bundled commands from V8's code cache, which halves their start-up time. V8 ignores a
// cache that another version of it made.
import fs = require('node:fs')
import modules = require('node:module')
import path = require('node:path')
import vm = require('node:vm')

const BUNDLE = path.join(__dirname, '../../bundle/cli.cjs')
const CACHE = `${BUNDLE}.cache`

type Main = (command: string) => Promise<never>
type Wrapper = (module: object, require: NodeJS.Require, filename: string) => void

function compile(cachedData?: Buffer): vm.Script {
  const source = `(function (module, require, __filename) {${fs.readFileSync(BUNDLE, 'latin1')}\n})`
  return new vm.Script(source, { filename: BUNDLE, cachedData })
}

function run(script: vm.Script, command: string): void {
  const wrapper = script.runInThisContext() as Wrapper
  const bundle = { exports: {} as { main: Main } }
  wrapper(bundle, modules.createRequire(BUNDLE), BUNDLE)
  void bundle.exports.main(command)
}

function launch(command: string): void {
  run(compile(fs.readFileSync(CACHE)), command)
}

export = { CACHE, compile, run, launch }
