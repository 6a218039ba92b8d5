// Starts a command from the bundle, which Node loads far faster than hundreds of modules.
import modules = require('node:module')

export = function launch(command: string): void {
  // Where Node has it, it keeps what it compiles in a cache of its own version.
  ;(modules as { enableCompileCache?: () => unknown }).enableCompileCache?.()
  const bundle = modules.createRequire(__filename)('../../bundle/cli.cjs') as {
    main(command: string): Promise<never>
  }
  void bundle.main(command)
}
