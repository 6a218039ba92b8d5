// A transform for asc, which by itself inlines few functions that have a loop. Node 20 inlines no
// WebAssembly at all, and the calls take a fifth of a scan's time.
const MAX_INLINED_SIZE = 250

export default class Inlining {
  afterCompile(module) {
    const { binaryen } = this
    // perf needs the names of the functions.
    binaryen.setDebugInfo(true)
    binaryen.setOptimizeLevel(3)
    binaryen.setShrinkLevel(0)
    binaryen.setAllowInliningFunctionsWithLoops(true)
    binaryen.setFlexibleInlineMaxSize(MAX_INLINED_SIZE)
    module.optimize()
  }
}
